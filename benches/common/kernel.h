/* Setting kg3 up for a Problem. Including this with SINGLE_PRECISION defined selects kg3f, and
 * with RELEASED, keeps to what the first release has. */
#ifndef KERNEL_H
#define KERNEL_H

#include <kg3.h>
#include <stdlib.h>

#include "common/host.h"
#include "common/problem.h"

#ifdef SINGLE_PRECISION
typedef float real;
#define KG3(name) kg3f_##name
#else
typedef double real;
#define KG3(name) kg3_##name
#endif

typedef struct {
    KG3(solver) *solver;
    void *workspace; /* the caller frees it */
} Kernel;

static inline void kernel_check(kg3_status status) {
    if (status < 0) fail("kg3: %s", kg3_status_message(status));
}

static inline kg3_config kernel_config(const Problem *problem, int method) {
    kg3_config config;
    kernel_check(kg3_config_init(&config, sizeof config));
    config.method = method;
    config.ndim = problem->grid.ndim;
    for (int axis = 0; axis < problem->grid.ndim; axis++) {
        config.shape[axis] = problem->grid.shape[axis];
        config.length[axis] = problem->grid.length;
    }
    config.max_profiles = (problem->term_count > 0) + (problem->steady != 0);
    config.max_terms = problem->term_count + (problem->steady != 0);
#ifndef RELEASED
    config.damping = problem->damping;
    config.components = (uint32_t)problem_components(problem);
    config.max_monomials = problem->law == TWO_FIELDS ? 2 : 0;
#endif
    return config;
}

/* Adds the force `strength` psi, and returns its profile. */
static inline uint32_t kernel_add_steady(KG3(solver) *solver, size_t points, double strength) {
    uint32_t id;
    real *ones = allocate(points, sizeof *ones);
    for (size_t i = 0; i < points; i++) ones[i] = 1;
    kernel_check(KG3(add_profile)(solver, ones, points, &id));
    kernel_check(KG3(add_term)(solver, id, 0, strength, 0));
    free(ones);
    return id;
}

/* `profile` and `state` are the problem's, in the working precision. */
static inline Kernel kernel_open(const kg3_config *config, const Problem *problem,
                                 const real *profile, const real *state) {
    Kernel kernel;
    size_t bytes, n = problem->points;
    uint32_t id = 0;
    kernel_check(KG3(workspace_size)(config, &bytes));
    kernel.workspace = allocate(bytes, 1);
    kernel_check(KG3(init)(config, kernel.workspace, bytes, &kernel.solver));
    if (problem->term_count > 0) kernel_check(KG3(add_profile)(kernel.solver, profile, n, &id));
    for (const Term *term = problem->terms; term < problem->terms + problem->term_count; term++)
        kernel_check(KG3(add_term)(kernel.solver, id, term->omega, term->coefficient, 0));
    if (problem->steady != 0)
        id = kernel_add_steady(kernel.solver, grid_points(problem->grid), problem->steady);
#ifndef RELEASED
    if (problem->law == CUBE) kernel_check(KG3(set_power_law)(kernel.solver, id, 3));
    if (problem->law == TWO_FIELDS)
        kernel_check(KG3(set_polynomial_law)(kernel.solver, id, (double[]){0.25, 1}, 2,
                                             (uint32_t[]){4, 0, 2, 2}, 4));
    for (uint32_t each = 0; problem->law == SINE && each <= id; each++)
        kernel_check(KG3(set_sine_law)(kernel.solver, each, 1));
#endif
    kernel_check(KG3(set_state)(kernel.solver, 0, state, state + n, n));
    return kernel;
}

#endif
