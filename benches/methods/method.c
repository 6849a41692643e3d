#include "methods/method.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/force.h"
#include "common/host.h"
#include "common/timing.h"

/* A shorter run is timed by repeating it for this long. */
static const double REPEAT_SECONDS = 0.008;

void run_slope(const Run *run, double t, const double *restrict state, double *restrict slope) {
    Force force = force_at(run->problem, t);
    size_t n = run->problem->points;
    double damping = run->problem->damping;
    const double *psi = state, *dpsi = state + n;
    fourier_laplacian(run->fourier, psi, slope + n);
    force = add_pulls(force, n, psi, slope + n);
    for (size_t i = 0; i < n; i++) {
        slope[i] = dpsi[i];
        slope[n + i] += force_on(force, i, psi[i]) - damping * dpsi[i];
    }
}

double *method_solution(const Method *method, const Run *run) {
    double *state = duplicate(run->problem->initial, 2 * run->problem->points);
    if (!method->solve(run, method->variant, state)) fail("%s gave up", method->name);
    return state;
}

static bool is_the_papers(const Problem *problem) {
    return problem_is_linear(problem) && problem->steady == 0;
}

long reference_steps(const Problem *problem) {
    /* The top frequency must be resolved, and the more finely the more its ripple matters. */
    double omega = problem_top_frequency(problem);
    if (is_the_papers(problem)) return lround(END_TIME * (100 + 30 * sqrt(omega) + omega));
    /* A strong drive amplifies the rounding of t, and a power of two has the least. */
    double least = END_TIME * (100 + 6 * omega + 20 * sqrt(fabs(problem->steady)));
    return lround(exp2(ceil(log2(least))));
}

double *reference_solution(const Problem *problem, const Fourier *fourier) {
    return method_solution(is_the_papers(problem) ? &MAGNUS6 : &GSL_RK8PD,
                           &(Run){problem, fourier, reference_steps(problem), 0});
}

typedef struct {
    const Method *method;
    const Run *run;
    double *state;
    bool solved;
} Trial;

static void trial_repeat(void *context, long count) {
    Trial *trial = context;
    const Problem *problem = trial->run->problem;
    for (long i = 0; i < count; i++) {
        memcpy(trial->state, problem->initial, 2 * problem->points * sizeof *trial->state);
        trial->solved = trial->method->solve(trial->run, trial->method->variant, trial->state);
    }
}

Result method_measure(const Method *method, const Run *run, const double *reference,
                      double time_limit) {
    const Clock *clock = cpu_clock();
    Trial trial = {method, run, allocate(2 * run->problem->points, sizeof(double)), false};

    time_limit_set(time_limit);
    double start = clock->now();
    trial_repeat(&trial, 1);
    Result result = {INFINITY, clock->now() - start, !time_limit_passed()};
    time_limit_set(0);

    if (trial.solved && result.finished)
        result.error = problem_error(run->problem, trial.state, reference);
    if (result.finished && result.seconds < fmax(REPEAT_SECONDS, clock_resolves(clock)))
        workloads_time(clock, (Effort){REPEAT_SECONDS, 1},
                       &(Workload){&trial, NULL, trial_repeat, NULL}, 1, &result.seconds);
    free(trial.state);
    return result;
}
