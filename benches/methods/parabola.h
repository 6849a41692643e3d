/* All that the Magnus methods see of f over a step: the parabola through its three Gauss nodes,
 *
 *     f(t + h/2 + h s) ~ middle + slope s + curvature s^2,    |s| <= 1/2. */
#ifndef PARABOLA_H
#define PARABOLA_H

#include <math.h>

#include "common/problem.h"

typedef struct {
    double middle, slope, curvature;
} Parabola;

static inline Parabola parabola_of_step(const Problem *problem, long step, double h) {
    double node = sqrt(15.0) / 10, centre = ((double)step + 0.5) * h;
    double before = problem_modulation(problem, centre - node * h);
    double middle = problem_modulation(problem, centre);
    double after = problem_modulation(problem, centre + node * h);
    return (Parabola){middle, (after - before) / (2 * node),
                      (before - 2 * middle + after) / (2 * node * node)};
}

#endif
