/* Two coupled components with a background and layers, spread over the ranks and whole. */
#include <fftw3.h>
#include <math.h>
#include <stdlib.h>

#include "harness.h"

typedef struct {
    double psi[2 * MAX_POINTS];
    kg3_energy energy;
    kg3_moments moments;
} Outcome;

static void pose(kg3_solver *solver, size_t first, size_t len) {
    double psi[2 * MAX_POINTS], level[2 * MAX_POINTS], rates[MAX_POINTS];
    for (size_t j = 0; j < len; j++) {
        double point = (double)(first + j);
        psi[j] = sin(0.7 * point * point);
        psi[len + j] = 1e-4 * cos(point);
        level[j] = 0.002 * point;
        level[len + j] = 0;
        rates[j] = fmax(0, 2 - 0.1 * point);
    }
    uint32_t id;
    TRY(kg3_add_uniform_profile(solver, -1, &id));
    TRY(kg3_set_polynomial_law(solver, id, (double[]){0.25, 1}, 2, (uint32_t[]){4, 0, 2, 2}, 4));
    TRY(kg3_add_term(solver, id, 0, 1, 0));
    TRY(kg3_add_term(solver, id, 300, 1, 0));
    TRY(kg3_set_dispersion(solver, 1, 0.5, 0.7));
    TRY(kg3_set_background(solver, level, level, 2 * len));
    TRY(kg3_set_absorber_rates(solver, rates, len));
    TRY(kg3_set_state(solver, 0, psi, psi, 2 * len));
}

static Outcome solve(kg3_solver *solver, size_t len) {
    Outcome outcome;
    TRY(kg3_advance(solver, 0.2, 4));
    TRY(kg3_integrate(solver, 0.6, 1e-4, 0));
    TRY(kg3_get_state(solver, NULL, outcome.psi, NULL, 2 * len));
    TRY(kg3_get_energy(solver, &outcome.energy, sizeof outcome.energy));
    TRY(kg3_get_component_moments(solver, 1, &outcome.moments, sizeof outcome.moments));
    return outcome;
}

void test_components_and_edges(Case problem) {
    kg3_config config = box_config(problem.method, problem.shape, (double[]){7, 5, 9});
    config.components = config.max_monomials = 2;
    config.background = config.absorber = 1;
    const size_t all = total_points(&config);
    void *workspaces[2];
    kg3_solver *whole = create_solver(&config, NULL, &workspaces[0]);
    slab_operator slab;
    EXPECT(slab_operator_create(&slab, &config, MPI_COMM_WORLD, FFTW_ESTIMATE) == 0);
    kg3_solver *spread = create_solver(&config, &slab.host, &workspaces[1]);
    const size_t first = slab.first_point, len = config.host_points;
    pose(whole, 0, all);
    pose(spread, first, len);

    const double direction[] = {1, rank == ranks - 1 ? NAN : 0};
    EXPECT(kg3_set_direction(spread, 0, direction, 2) < 0);
    EXPECT_STATUS(kg3_set_dispersion(spread, rank ? 0 : 2, 1, 1), KG3_ERROR_UNKNOWN_COMPONENT);

    const Outcome wanted = solve(whole, all), found = solve(spread, len);
    for (size_t j = 0; j < len; j++) {
        EXPECT(fabs(found.psi[j] - wanted.psi[first + j]) < 1e-9);
        EXPECT(fabs(found.psi[len + j] - wanted.psi[all + first + j]) < 1e-13);
    }
    EXPECT(fabs(found.energy.total / wanted.energy.total - 1) < 1e-9);
    EXPECT(fabs(found.moments.variance / wanted.moments.variance - 1) < 1e-9);
    slab_operator_destroy(&slab);
    free(workspaces[0]);
    free(workspaces[1]);
}
