/* One method's runs on one problem, from coarse to fine, and the rule for which of them count. */
#ifndef SWEEP_H
#define SWEEP_H

#include "methods/method.h"

typedef enum { EQUAL_STEPS, ERROR_CONTROL } Control;

typedef struct {
    const Problem *problem;
    const Fourier *fourier;
    const double *reference;
    double finest_error;
    double time_limit;   /* for each run */
    int runs_per_octave; /* an octave doubles the steps, or divides the tolerance by 100 */
} Course;

typedef struct {
    Run run;
    Result result;
} Attempt;

enum { MAX_ATTEMPTS = 128 };

typedef struct {
    size_t count;
    Attempt attempts[MAX_ATTEMPTS]; /* only the last can be unfinished */
} Sweep;

void sweep_run(Sweep *sweep, const Method *method, Control control, const Course *course);

/* A run counts if it reaches `error` along with every finer run that finished. These give the
 * coarsest and the fastest of those, or NULL. */
Attempt *sweep_coarsest(Sweep *sweep, double error);
Attempt *sweep_best(Sweep *sweep, double error);

bool sweep_ran_out_of_time(const Sweep *sweep);

#endif
