/* Several components, and the lattice Laplacian. */
#include "fixture.h"

static int difference_law(const real *psi, real *force, real *potential, size_t len, void *user) {
    (void)user;
    for (size_t j = 0; j < len; j++) {
        force[j] = psi[j] - psi[len + j];
        force[len + j] = -force[j];
        if (potential) potential[j] = force[j] * force[j] / 2;
    }
    return 0;
}

static int unit_field(double t, real *cos_amplitude, real *sin_amplitude, size_t len, void *user) {
    (void)t, (void)sin_amplitude, (void)user;
    for (size_t j = 0; j < len; j++) cos_amplitude[j] = -2;
    return 0;
}

/* Uniform fields of 1 and 0, joined by a spring in one of six ways. */
static Solver *joined(kg3_config config, int way) {
    const double coefficients[] = {0.5, -1, 0.5}, direction[] = {1, -1};
    const uint32_t powers[] = {2, 0, 1, 1, 0, 2};
    const size_t n = points_of(config);
    config.components = 2;
    config.max_monomials = 3;
    Solver *solver = new_solver(config);
    OK(KG3(add_term)(solver, add_profile(solver, constant(n, way < 3), n), 0, -2, 0));
    if (way >= 3) OK(KG3(add_field_term)(solver, 0, unit_field, NULL));
    if (way == 0) OK(KG3(set_polynomial_law)(solver, 0, coefficients, 3, powers, 6));
    if (way == 1) OK(KG3(set_coupled_law)(solver, 0, difference_law, NULL));
    if (way == 2) OK(KG3(set_direction)(solver, 0, direction, 2));
    if (way == 3) OK(KG3(set_field_polynomial_law)(solver, 1, coefficients, 3, powers, 6));
    if (way == 4) OK(KG3(set_field_coupled_law)(solver, 1, difference_law, NULL));
    if (way == 5) OK(KG3(set_field_direction)(solver, 1, direction, 2));
    real *psi = constant(2 * n, 0);
    for (size_t j = 0; j < n; j++) psi[j] = 1;
    OK(KG3(set_state)(solver, 0, psi, constant(2 * n, 0), 2 * n));
    return solver;
}

static void a_spring_shares_the_motion(void) {
    for (int way = 0; way < 6; way++) {
        Solver *solver = joined(line(N), way);
        OK(KG3(integrate)(solver, 0.5, TOLERANCE, 0));
        const double second = (1 - cos(1.0)) / 2;
        kg3_moments moments;
        kg3_energy energy;
        kg3_bin bins[2];
        OK(KG3(get_component_moments)(solver, 1, &moments, sizeof moments));
        OK(KG3(get_component_spectrum)(solver, 1, 1, bins, 1, sizeof *bins));
        OK(KG3(get_component_spectrum_between)(solver, 0, (double[]){0, 9}, bins + 1, 1,
                                               sizeof *bins));
        OK(KG3(get_energy)(solver, &energy, sizeof energy));
        NEAR(psi_of(solver, 2 * N)[N], second, TOLERANCE);
        NEAR(moments.mean, second, TOLERANCE);
        NEAR(bins[0].power, second * second, TOLERANCE);
        NEAR(bins[1].power, (1 - second) * (1 - second), 2 * TOLERANCE);
        NEAR(energy.total / line(N).length[0], 1, 4 * TOLERANCE);
    }
}

static void couplings_read_only_what_was_written(void) {
    for (size_t g = 0; g < COUNT(GRIDS); g++) {
        const kg3_config config = config_for(GRIDS[g]);
        Solver *solver = joined(config, (int)g % 3), *twin = joined(config, (int)g % 3);
        OK(KG3(add_term)(solver, 0, 1e3, 1, 0));
        OK(KG3(add_term)(twin, 0, 1e3, 1, 0));
        const Snapshot saved = snapshot(stepped(solver, 2));
        OK(KG3(restore)(twin, saved.data, saved.bytes));
        OK(KG3(integrate)(solver, 3 * STEP, TOLERANCE, 0));
        OK(KG3(integrate)(twin, 3 * STEP, TOLERANCE, 0));
        CHECK(twins(solver, twin));
    }
}

static void bad_couplings_are_refused(void) {
    Solver *solver = stepped(joined(line(N), 2), 1);
    const double one = 1;
    REFUSED(solver, KG3_ERROR_WRONG_LENGTH, KG3(get_state)(solver, NULL, constant(N, 0), NULL, N));
    REFUSED(solver, KG3_ERROR_UNKNOWN_COMPONENT, KG3(set_dispersion)(solver, 2, 1, 1));
    REFUSED(solver, KG3_ERROR_BAD_DIRECTION, KG3(set_direction)(solver, 0, (double[]){1, NAN}, 2));
    REFUSED(solver, KG3_ERROR_NULL_POINTER, KG3(set_direction)(solver, 0, NULL, 2));
    REFUSED(solver, KG3_ERROR_NULL_POINTER, KG3(set_coupled_law)(solver, 0, NULL, NULL));
    REFUSED(solver, KG3_ERROR_NULL_POINTER, KG3(set_polynomial_law)(solver, 0, &one, 1, NULL, 2));
    REFUSED(solver, KG3_ERROR_BAD_POLYNOMIAL,
            KG3(set_polynomial_law)(solver, 0, &one, 1, (uint32_t[]){17, 0}, 2));
}

static void a_lattice_has_its_own_dispersion(void) {
    kg3_config config = line(N);
    config.stencil = 2;
    config.components = 0;
    Solver *solver = new_solver(config);
    real *psi = constant(N, 1);
    for (int j = 1; j < N; j += 2) psi[j] = -1;
    OK(KG3(set_dispersion)(solver, 0, 3, 1));
    OK(KG3(set_state)(solver, 0, psi, constant(N, 0), N));
    /* The cells are half a unit wide, so the highest eigenvalue is 16. */
    NEAR(psi_of(stepped(solver, 16), N)[0], cos(5 * 16 * STEP), ROUND_OFF);
}

static void run_components(void) {
    RUN(a_lattice_has_its_own_dispersion);
    if (variant.method != KG3_METHOD_SPLIT4) return;
    RUN(a_spring_shares_the_motion);
    RUN(couplings_read_only_what_was_written);
    RUN(bad_couplings_are_refused);
}
