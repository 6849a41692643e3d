/* The reference: a sixth-order commutator-free Magnus method. With m = m0 + m1 s + m2 s^2 over a
 * step, it kicks, takes two half steps with the mass frozen, and kicks:
 *
 *     kicks           h (m2 -+ m1) / 60 + h^3 m1^2 / 21600
 *     frozen masses   m0 -+ 4 m1 / 15 + m2 / 20
 *
 * The frozen flows are exact to round-off, so it shares no splitting with the methods it judges. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/host.h"
#include "methods/method.h"
#include "methods/parabola.h"

enum { MAX_TAYLOR_TERMS = 60 };
/* The tail after a term of this size is about s G times as large, and 1 / s such tails add up. */
static const double LAST_TAYLOR_TERM = 1e-14;

/* psi' += (linear b + quadratic b^2) psi */
static void kick(const Problem *problem, double linear, double quadratic, double *state) {
    const double *b = problem->profile, *psi = state;
    double *dpsi = state + problem->points;
    for (size_t i = 0; i < problem->points; i++)
        dpsi[i] += (linear + quadratic * b[i]) * b[i] * psi[i];
}

static bool any_above(const double *values, size_t count, double threshold) {
    for (size_t i = 0; i < count; i++)
        if (!(fabs(values[i]) <= threshold)) return true;
    return false;
}

/* The flow of psi_tt = (Laplacian + modulation b) psi over a time s, by its Taylor series. Over 1e5
 * steps a bias of one rounding error shows, so the terms are summed apart from the state. */
static void frozen_flow(const Run *run, double modulation, double s, double *state, double *work) {
    size_t n = run->problem->points;
    double *term = work, *change = term + 2 * n, *acceleration = change + 2 * n;
    memcpy(term, state, 2 * n * sizeof *term);
    memset(change, 0, 2 * n * sizeof *change);
    for (int order = 1; any_above(term, 2 * n, LAST_TAYLOR_TERM); order++) {
        if (order > MAX_TAYLOR_TERMS) fail("the Magnus step is too long for its Taylor series");
        fourier_acceleration(run->fourier, run->problem->profile, modulation, term, acceleration);
        double factor = s / order;
        for (size_t i = 0; i < n; i++) {
            change[i] += term[i] = factor * term[n + i];
            change[n + i] += term[n + i] = factor * acceleration[i];
        }
    }
    for (size_t i = 0; i < 2 * n; i++) state[i] += change[i];
}

static bool solve(const Run *run, int variant, double *state) {
    (void)variant;
    double h = END_TIME / (double)run->steps;
    double *work = allocate(5 * run->problem->points, sizeof *work);
    for (long step = 0; step < run->steps; step++) {
        Parabola f = parabola_of_step(run->problem, step, h);
        double quadratic = h * h * h * f.slope * f.slope / 21600;
        double frozen = f.middle + f.curvature / 20;
        kick(run->problem, h * (f.curvature - f.slope) / 60, quadratic, state);
        frozen_flow(run, frozen - 4 * f.slope / 15, h / 2, state, work);
        frozen_flow(run, frozen + 4 * f.slope / 15, h / 2, state, work);
        kick(run->problem, h * (f.curvature + f.slope) / 60, quadratic, state);
    }
    free(work);
    return true;
}

const Method MAGNUS6 = {"Magnus 6", solve, 0};
