/*
 * A complex (charged) field psi = a + ib, as two real ones.
 *
 * The mass is real, so a and b obey the same equation apart, and each gets a solver. The driven
 * well below changes the energy, but not the charge Q = integral of (b a_t - a b_t). Split4 is
 * symplectic, so it keeps Q to round-off, provided that both solvers take the same steps.
 */
#include <math.h>

#include "support.h"

enum { POINTS = 256, REAL = 0, IMAGINARY = 1, PARTS = 2, OUTPUTS = 8, STEPS_PER_OUTPUT = 50 };
static const double LENGTH = 40, REST_MASS = 1, WAVENUMBER = 2, OMEGA = 1000, INTERVAL = 2.5;

/* One part of a packet exp(i(kx - wt)) that moves to the right, in a well that pulses. */
static kg3_solver *new_part(int part, void **workspace) {
    kg3_config config;
    check(kg3_config_init(&config, sizeof config));
    config.method = KG3_METHOD_SPLIT4;
    config.shape[0] = POINTS;
    config.length[0] = LENGTH;
    config.rest_mass = REST_MASS;
    kg3_solver *solver = new_solver(&config, workspace);

    double coordinates[POINTS], well[POINTS], psi[POINTS], dpsi[POINTS];
    double frequency = hypot(WAVENUMBER, REST_MASS);
    check(kg3_get_coordinates(solver, 0, coordinates, POINTS));
    for (int j = 0; j < POINTS; j++) {
        double x = coordinates[j] - LENGTH / 2, envelope = exp(-x * x / 4);
        double a = envelope * cos(WAVENUMBER * x), b = envelope * sin(WAVENUMBER * x);
        well[j] = -x * x / 10;
        psi[j] = part == REAL ? a : b;
        dpsi[j] = part == REAL ? frequency * b : -frequency * a;
    }
    uint32_t profile;
    check(kg3_add_profile(solver, well, POINTS, &profile));
    check(kg3_add_term(solver, profile, 0, 1, 0));
    check(kg3_add_term(solver, profile, OMEGA, 0.5, 0));
    check(kg3_set_state(solver, 0, psi, dpsi, POINTS));
    return solver;
}

static double charge(kg3_solver *const parts[PARTS]) {
    double a[POINTS], a_t[POINTS], b[POINTS], b_t[POINTS], sum = 0;
    check(kg3_get_state(parts[REAL], NULL, a, a_t, POINTS));
    check(kg3_get_state(parts[IMAGINARY], NULL, b, b_t, POINTS));
    for (int j = 0; j < POINTS; j++) sum += b[j] * a_t[j] - a[j] * b_t[j];
    return sum * LENGTH / POINTS;
}

int main(void) {
    void *workspaces[PARTS];
    kg3_solver *parts[PARTS];
    for (int part = 0; part < PARTS; part++) parts[part] = new_part(part, &workspaces[part]);

    /* At the start Q = w times the integral of exp(-x^2/2). */
    const double exact = hypot(WAVENUMBER, REST_MASS) * sqrt(2 * acos(-1));
    int is_conserved = 1;
    printf("%6s %10s %18s %16s\n", "t", "energy", "charge", "relative error");
    for (int output = 0; output <= OUTPUTS; output++) {
        double t = output * INTERVAL, total_energy = 0;
        for (int part = 0; part < PARTS; part++) {
            kg3_energy energy;
            check(kg3_advance(parts[part], t, STEPS_PER_OUTPUT));
            check(kg3_get_energy(parts[part], &energy, sizeof energy));
            total_energy += energy.total;
        }
        double q = charge(parts), error = fabs(q / exact - 1);
        printf("%6.1f %10.5f %18.14f %16.1e\n", t, total_energy, q, error);
        is_conserved &= error < 1e-12;
    }

    for (int part = 0; part < PARTS; part++) free(workspaces[part]);
    if (!is_conserved) fprintf(stderr, "The charge was not conserved.\n");
    return is_conserved ? EXIT_SUCCESS : EXIT_FAILURE;
}
