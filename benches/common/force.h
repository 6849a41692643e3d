/* A problem's pointwise force at one time, in a form that the peers' loops can vectorise. */
#ifndef FORCE_H
#define FORCE_H

#include "common/problem.h"
#include "common/vector_math.h"

typedef struct {
    const double *profile;
    double steady, modulation;
    Law law;
} Force;

static inline Force force_at(const Problem *problem, double t) {
    return (Force){problem->profile, problem->steady, problem_modulation(problem, t), problem->law};
}

/* Of a linear or a sine law. */
static inline double force_on(Force force, size_t point, double psi) {
    double strength = force.steady + force.modulation * force.profile[point];
    return strength * (force.law == SINE ? sin(psi) : psi);
}

/* The forces of TWO_FIELDS at one point. */
typedef struct {
    double phi, chi;
} Pull;

static inline Pull pull_on(Force force, double phi, double chi) {
    return (Pull){force.steady * phi * (phi * phi + 2 * chi * chi),
                  force.steady * 2 * phi * phi * chi};
}

/* Adds those to `sums`, and returns a force that leaves nothing more to add. Others stay. */
static inline Force add_pulls(Force force, size_t values, const double *restrict psi,
                              double *restrict sums) {
    if (force.law != TWO_FIELDS) return force;
    for (size_t i = 0, n = values / 2; i < n; i++) {
        Pull pull = pull_on(force, psi[i], psi[n + i]);
        sums[i] += pull.phi;
        sums[n + i] += pull.chi;
    }
    return (Force){force.profile, 0, 0, LINEAR};
}

#endif
