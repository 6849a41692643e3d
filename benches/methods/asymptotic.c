/* The expansion in 1/omega through the third order, for f = c_0 + sum of c_n cos(omega_n t):
 *
 *     psi = (1 - C(t) b) p + 2 S(t) b p' + O(omega^-4),     p_tt = (Laplacian + c_0 b - K b^2) p,
 *
 *     C = sum of c_n cos(omega_n t) / omega_n^2,    S = sum of c_n sin(omega_n t) / omega_n^3,
 *     K = sum of c_n^2 / (2 omega_n^2).
 *
 * Nothing oscillates in the equation for p, and the steps are spent on it. Only psi is returned. */
#include <math.h>
#include <stdlib.h>

#include "common/host.h"
#include "methods/method.h"

typedef struct {
    double mean;          /* c_0 */
    double ponderomotive; /* K */
    double cosines;       /* C(t) */
    double sines;         /* S(t) */
} Sums;

static Sums sums_at(const Problem *problem, double t) {
    Sums sums = {0};
    for (size_t n = 0; n < problem->term_count; n++) {
        double omega = problem->terms[n].omega, c = problem->terms[n].coefficient;
        if (omega == 0) {
            sums.mean += c;
        } else {
            sums.ponderomotive += c * c / (2 * omega * omega);
            sums.cosines += c * cos(omega * t) / (omega * omega);
            sums.sines += c * sin(omega * t) / (omega * omega * omega);
        }
    }
    return sums;
}

static bool solve(const Run *run, int variant, double *state) {
    (void)variant;
    const Problem *problem = run->problem;
    const double *b = problem->profile;
    size_t n = problem->points;
    double *p = state, *dp = state + n;
    Sums start = sums_at(problem, 0), end = sums_at(problem, END_TIME);

    Problem slow = {.grid = problem->grid, .points = n, .profile = allocate(n, sizeof(double))};
    problem_add_term(&slow, 0, 1);
    for (size_t i = 0; i < n; i++) {
        slow.profile[i] = (start.mean - start.ponderomotive * b[i]) * b[i];
        p[i] *= 1 + start.cosines * b[i];
        dp[i] *= 1 - start.cosines * b[i];
    }
    bool solved = MAGNUS4.solve(&(Run){&slow, run->fourier, run->steps, 0}, MAGNUS4.variant, state);
    for (size_t i = 0; i < n; i++) p[i] += b[i] * (2 * end.sines * dp[i] - end.cosines * p[i]);
    problem_free(&slow);
    return solved;
}

const Method ASYMPTOTIC3 = {"Asymptotic 3", solve, 0};
