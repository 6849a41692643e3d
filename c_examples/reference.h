/*
 * A brute-force solution of the paper's examples that shares nothing with kg3: no grid, no
 * transform and no Filon rule. It solves
 *
 *     psi_tt = psi_xx - f(t) x^2 psi,   psi(x, 0) = exp(-x^2/2),   psi_t(x, 0) = 0
 *
 * on the whole line, where the paper has [-10, 10]; the field at those ends is below round-off.
 * psi is a sum of even Hermite functions, in which x^2 and d^2/dx^2 are both tridiagonal, and a
 * fourth-order Runge-Kutta-Nystrom rule follows every oscillation of f.
 */
#ifndef REFERENCE_H
#define REFERENCE_H

#include <math.h>

enum { MAX_TERMS = 7, MAX_FUNCTIONS = 64 };

/* f(t) is the sum of weight cos(omega t). */
typedef struct {
    int count;
    struct {
        double omega, weight;
    } terms[MAX_TERMS];
} Drive;

/* Entry i is the coefficient of the Hermite function of degree 2i. */
typedef struct {
    int count;
    double c[MAX_FUNCTIONS];
} Expansion;

static double drive_at(const Drive *drive, double t) {
    double sum = 0;
    for (int n = 0; n < drive->count; n++)
        sum += drive->terms[n].weight * cos(drive->terms[n].omega * t);
    return sum;
}

/* out = (d^2/dx^2 - f x^2) in. Both operators link entries i - 1 and i by coupling[i]. */
static void accelerate(int count, const double *coupling, double f, const double *in, double *out) {
    for (int i = 0; i < count; i++) {
        double below = i > 0 ? coupling[i] * in[i - 1] : 0;
        double above = i + 1 < count ? coupling[i + 1] * in[i + 1] : 0;
        out[i] = (1 - f) * (below + above) - (1 + f) * (2 * i + 0.5) * in[i];
    }
}

/* psi at t = 1. */
static Expansion reference_solve(const Drive *drive, int count, int steps) {
    Expansion psi = {count, {pow(acos(-1), 0.25)}};
    double *u = psi.c, v[MAX_FUNCTIONS] = {0}, stage[MAX_FUNCTIONS] = {0};
    double coupling[MAX_FUNCTIONS], k1[MAX_FUNCTIONS], k2[MAX_FUNCTIONS], k3[MAX_FUNCTIONS];
    for (int i = 0; i < count; i++) coupling[i] = sqrt(i * (i - 0.5));

    const double h = 1.0 / steps;
    double f = drive_at(drive, 0);
    for (int step = 0; step < steps; step++) {
        accelerate(count, coupling, f, u, k1);
        for (int i = 0; i < count; i++) stage[i] = u[i] + h / 2 * (v[i] + h / 4 * k1[i]);
        accelerate(count, coupling, drive_at(drive, (step + 0.5) * h), stage, k2);
        for (int i = 0; i < count; i++) stage[i] = u[i] + h * (v[i] + h / 2 * k2[i]);
        f = drive_at(drive, (step + 1) * h);
        accelerate(count, coupling, f, stage, k3);
        for (int i = 0; i < count; i++) {
            u[i] += h * (v[i] + h / 6 * (k1[i] + 2 * k2[i]));
            v[i] += h / 6 * (k1[i] + 4 * k2[i] + k3[i]);
        }
    }
    return psi;
}

static double reference_at(const Expansion *psi, double x) {
    double previous = 0, hermite = pow(acos(-1), -0.25) * exp(-x * x / 2), sum = 0;
    for (int degree = 0; degree < 2 * psi->count; degree++) {
        if (degree % 2 == 0) sum += psi->c[degree / 2] * hermite;
        double next = (sqrt(2) * x * hermite - sqrt(degree) * previous) / sqrt(degree + 1);
        previous = hermite;
        hermite = next;
    }
    return sum;
}

#endif
