#include "methods/method.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/host.h"

/* A short run is repeated for this long, and its fastest time is kept. */
static const double REPEAT_SECONDS = 0.01;

void run_slope(const Run *run, double t, const double *state, double *slope) {
    const Problem *problem = run->problem;
    size_t n = problem->points;
    memcpy(slope, state + n, n * sizeof *slope);
    fourier_acceleration(run->fourier, problem->profile, problem_modulation(problem, t), state,
                         slope + n);
}

double *method_solution(const Method *method, const Run *run) {
    double *state = duplicate(run->problem->initial, 2 * run->problem->points);
    if (!method->solve(run, method->variant, state)) fail("%s gave up", method->name);
    return state;
}

long reference_steps(const Problem *problem) {
    /* The top frequency must be resolved, and the more finely the more its ripple matters. */
    double omega = problem_top_frequency(problem);
    return lround(END_TIME * (100 + 30 * sqrt(omega) + omega));
}

double *reference_solution(const Problem *problem, const Fourier *fourier) {
    return method_solution(&MAGNUS6, &(Run){problem, fourier, reference_steps(problem), 0});
}

Result method_measure(const Method *method, const Run *run, const double *reference,
                      double time_limit) {
    const Problem *problem = run->problem;
    double *state = allocate(2 * problem->points, sizeof *state);
    Result result = {INFINITY, INFINITY, true};
    bool solved;

    double end = seconds_now() + REPEAT_SECONDS;
    do {
        memcpy(state, problem->initial, 2 * problem->points * sizeof *state);
        time_limit_set(time_limit);
        double start = seconds_now();
        solved = method->solve(run, method->variant, state);
        result.seconds = fmin(result.seconds, seconds_now() - start);
        result.finished = !time_limit_passed();
        time_limit_set(0);
    } while (seconds_now() < end);

    if (solved && result.finished) result.error = problem_error(problem, state, reference);
    free(state);
    return result;
}
