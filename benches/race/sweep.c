#include "race/sweep.h"

#include <math.h>

#include "common/host.h"

static const double LOOSEST_TOLERANCE = 1e-1, TIGHTEST_TOLERANCE = 1e-15;

static Run first_run(Control control, const Course *course) {
    Run run = {course->problem, course->fourier, 0, 0};
    if (control == EQUAL_STEPS)
        run.steps = 1;
    else
        run.tolerance = LOOSEST_TOLERANCE;
    return run;
}

static Run refined(Run run, int runs_per_octave) {
    double octaves = 1.0 / runs_per_octave;
    if (run.steps) run.steps += lround(fmax(1, (double)run.steps * (pow(2, octaves) - 1)));
    run.tolerance /= pow(100, octaves);
    return run;
}

/* With fewer than two steps a period, a finer step might yet alias and be worse. */
static bool may_alias(const Run *run) {
    return run->steps && (double)run->steps < END_TIME * problem_top_frequency(run->problem) / PI;
}

void sweep_run(Sweep *sweep, const Method *method, Control control, const Course *course) {
    int accurate_in_a_row = 0;
    Run run = first_run(control, course);
    for (sweep->count = 0; sweep->count < MAX_ATTEMPTS;
         run = refined(run, course->runs_per_octave)) {
        if (control == ERROR_CONTROL && run.tolerance < TIGHTEST_TOLERANCE) return;

        Result result = method_measure(method, &run, course->reference, course->time_limit);
        sweep->attempts[sweep->count++] = (Attempt){run, result};
        if (!result.finished) return;

        accurate_in_a_row = result.error <= course->finest_error ? accurate_in_a_row + 1 : 0;
        if (accurate_in_a_row >= course->runs_per_octave && !may_alias(&run)) return;
    }
}

Attempt *sweep_coarsest(Sweep *sweep, double error) {
    Attempt *coarsest = NULL;
    for (size_t i = sweep->count; i-- > 0;) {
        Attempt *attempt = &sweep->attempts[i];
        if (!attempt->result.finished) continue;
        if (attempt->result.error > error) break;
        coarsest = attempt;
    }
    return coarsest;
}

Attempt *sweep_best(Sweep *sweep, double error) {
    Attempt *best = sweep_coarsest(sweep, error);
    if (!best) return NULL;
    for (Attempt *finer = best; finer < sweep->attempts + sweep->count; finer++)
        if (finer->result.finished && finer->result.seconds < best->result.seconds) best = finer;
    return best;
}

bool sweep_ran_out_of_time(const Sweep *sweep) {
    return !sweep->attempts[sweep->count - 1].result.finished;
}
