/* The explicit midpoint rule and the classical fourth-order method. In both, a stage moves from
 * the start of the step along the slope of the stage before it, as far as its own node. */
#include <stdlib.h>
#include <string.h>

#include "common/host.h"
#include "methods/method.h"

typedef struct {
    int stages;
    double node[4], weight[4];
} Tableau;

enum { MIDPOINT, CLASSICAL };

static const Tableau TABLEAUX[] = {
    [MIDPOINT] = {2, {0, 0.5}, {0, 1}},
    [CLASSICAL] = {4, {0, 0.5, 0.5, 1}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}},
};

static bool solve(const Run *run, int variant, double *state) {
    const Tableau *tableau = &TABLEAUX[variant];
    size_t size = 2 * run->problem->points;
    double h = END_TIME / (double)run->steps;
    double *start = allocate(3 * size, sizeof *start), *stage = start + size, *slope = stage + size;

    for (long step = 0; step < run->steps; step++) {
        memcpy(start, state, size * sizeof *start);
        for (int j = 0; j < tableau->stages; j++) {
            double reach = h * tableau->node[j], weight = h * tableau->weight[j];
            if (j > 0)
                for (size_t i = 0; i < size; i++) stage[i] = start[i] + reach * slope[i];
            run_slope(run, (double)step * h + reach, j > 0 ? stage : start, slope);
            for (size_t i = 0; i < size; i++) state[i] += weight * slope[i];
        }
    }
    free(start);
    return true;
}

const Method RK2 = {"RK2", solve, MIDPOINT};
const Method RK4 = {"RK4", solve, CLASSICAL};
