/* The staggered leapfrog of lattice codes: one Laplacian and one pass over the grid a step. */
#include <stdlib.h>

#include "common/host.h"
#include "methods/method.h"

static void kick_then_drift(const Run *run, double t, double kick, double drift,
                            double *restrict state, double *restrict laplacian) {
    const double *b = run->problem->profile;
    size_t n = run->problem->points;
    double f = problem_modulation(run->problem, t), *psi = state, *dpsi = state + n;
    fourier_laplacian(run->fourier, psi, laplacian);
    for (size_t i = 0; i < n; i++) {
        dpsi[i] += kick * (laplacian[i] + f * b[i] * psi[i]);
        psi[i] += drift * dpsi[i];
    }
}

static bool solve(const Run *run, int variant, double *state) {
    (void)variant;
    double h = END_TIME / (double)run->steps;
    double *laplacian = allocate(run->problem->points, sizeof *laplacian);
    long step = 0;
    for (; step < run->steps && !time_limit_passed(); step++)
        kick_then_drift(run, (double)step * h, step == 0 ? h / 2 : h, h, state, laplacian);
    kick_then_drift(run, END_TIME, h / 2, 0, state, laplacian);
    free(laplacian);
    return step == run->steps;
}

const Method LEAPFROG = {"Leapfrog", solve, 0};
