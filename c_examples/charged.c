/*
 * A complex (charged) field psi = a + ib, as two components with the force -|psi|^2 psi.
 *
 * The driven well below changes the energy, but not the charge Q = integral of (b a_t - a b_t),
 * which Split4 keeps to round-off.
 */
#include <math.h>

#include "support.h"

enum { POINTS = 256, VALUES = 2 * POINTS, OUTPUTS = 8, STEPS_PER_OUTPUT = 50 };
static const double LENGTH = 40, REST_MASS = 1, WAVENUMBER = 2, OMEGA = 1000, INTERVAL = 2.5;

/* A packet exp(i(kx - wt)) that moves to the right, in a well that pulses. */
static void pose(kg3_solver *solver) {
    double coordinates[POINTS], well[POINTS], psi[VALUES], dpsi[VALUES];
    double frequency = hypot(WAVENUMBER, REST_MASS), *a = psi, *b = psi + POINTS;
    check(kg3_get_coordinates(solver, 0, coordinates, POINTS));
    for (int j = 0; j < POINTS; j++) {
        double x = coordinates[j] - LENGTH / 2, envelope = exp(-x * x / 4);
        well[j] = -x * x / 10;
        a[j] = envelope * cos(WAVENUMBER * x);
        b[j] = envelope * sin(WAVENUMBER * x);
        dpsi[j] = frequency * b[j];
        dpsi[POINTS + j] = -frequency * a[j];
    }
    check(kg3_set_state(solver, 0, psi, dpsi, VALUES));

    /* A mass acts on each component. */
    uint32_t profile;
    check(kg3_add_profile(solver, well, POINTS, &profile));
    check(kg3_add_term(solver, profile, 0, 1, 0));
    check(kg3_add_term(solver, profile, OMEGA, 0.5, 0));

    /* The potential |psi|^4 / 4 = a^4 / 4 + a^2 b^2 / 2 + b^4 / 4 couples them. */
    const double coefficients[] = {0.25, 0.5, 0.25};
    const uint32_t powers[] = {4, 0, 2, 2, 0, 4};
    check(kg3_add_uniform_profile(solver, 1, &profile));
    check(kg3_set_polynomial_law(solver, profile, coefficients, 3, powers, 6));
    check(kg3_add_term(solver, profile, 0, -1, 0));
}

static double charge(kg3_solver *solver) {
    double psi[VALUES], dpsi[VALUES], sum = 0;
    check(kg3_get_state(solver, NULL, psi, dpsi, VALUES));
    for (int j = 0; j < POINTS; j++) sum += psi[POINTS + j] * dpsi[j] - psi[j] * dpsi[POINTS + j];
    return sum * LENGTH / POINTS;
}

int main(void) {
    kg3_config config;
    check(kg3_config_init(&config, sizeof config));
    config.method = KG3_METHOD_SPLIT4;
    config.shape[0] = POINTS;
    config.length[0] = LENGTH;
    config.rest_mass = REST_MASS;
    config.components = 2;
    config.max_uniform_profiles = 1;
    config.max_monomials = 3;
    void *workspace;
    kg3_solver *solver = new_solver(&config, &workspace);
    pose(solver);

    /* At the start Q = w times the integral of exp(-x^2/2). */
    const double exact = hypot(WAVENUMBER, REST_MASS) * sqrt(2 * acos(-1));
    int is_conserved = 1;
    printf("%6s %10s %18s %16s\n", "t", "energy", "charge", "relative error");
    for (int output = 0; output <= OUTPUTS; output++) {
        kg3_energy energy;
        check(kg3_advance(solver, output * INTERVAL, STEPS_PER_OUTPUT));
        check(kg3_get_energy(solver, &energy, sizeof energy));
        double q = charge(solver), error = fabs(q / exact - 1);
        printf("%6.1f %10.5f %18.14f %16.1e\n", output * INTERVAL, energy.total, q, error);
        is_conserved &= error < 1e-12;
    }

    free(workspace);
    if (!is_conserved) fprintf(stderr, "The charge was not conserved.\n");
    return is_conserved ? EXIT_SUCCESS : EXIT_FAILURE;
}
