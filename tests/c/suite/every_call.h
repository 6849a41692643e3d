/* For solvers that no call may use. */
#ifndef EVERY_CALL_H
#define EVERY_CALL_H

#include "fixture.h"

/* The other arguments are good for a solver of N points. */
static void expect_of_every_call(kg3_status error, Solver *solver) {
    real values[N] = {0};
    double x[N];
    unsigned char buffer[64] = {0};
    int32_t simd;
    uint32_t profile;
    size_t bytes;
    kg3_statistics statistics;
    kg3_energy energy;
    kg3_moments moments;
    kg3_bin bin;
    EXPECT(error, KG3(get_simd)(solver, &simd));
    EXPECT(error, KG3(get_coordinates)(solver, 0, x, N));
    EXPECT(error, KG3(add_profile)(solver, values, N, &profile));
    EXPECT(error, KG3(set_profile)(solver, 0, values, N));
    EXPECT(error, KG3(add_term)(solver, 0, 1, 1, 1));
    EXPECT(error, KG3(add_envelope_term)(solver, 0, 1, 1, 1, decay, NULL));
    EXPECT(error, KG3(add_field_term)(solver, 1, ripple, NULL));
    EXPECT(error, KG3(set_coefficients)(solver, 0, 1, 1));
    EXPECT(error, KG3(add_uniform_profile)(solver, 1, &profile));
    EXPECT(error, KG3(set_uniform_profile)(solver, 0, 1));
    EXPECT(error, KG3(set_power_law)(solver, 0, 3));
    EXPECT(error, KG3(set_sine_law)(solver, 0, 1));
    EXPECT(error, KG3(set_callback_law)(solver, 0, NULL, NULL));
    EXPECT(error, KG3(set_field_power_law)(solver, 0, 3));
    EXPECT(error, KG3(set_field_sine_law)(solver, 0, 1));
    EXPECT(error, KG3(set_field_callback_law)(solver, 0, NULL, NULL));
    EXPECT(error, KG3(set_dispersion)(solver, 0, 1, 1));
    EXPECT(error, KG3(set_polynomial_law)(solver, 0, NULL, 0, NULL, 0));
    EXPECT(error, KG3(set_coupled_law)(solver, 0, NULL, NULL));
    EXPECT(error, KG3(set_direction)(solver, 0, NULL, 0));
    EXPECT(error, KG3(set_field_polynomial_law)(solver, 0, NULL, 0, NULL, 0));
    EXPECT(error, KG3(set_field_coupled_law)(solver, 0, NULL, NULL));
    EXPECT(error, KG3(set_field_direction)(solver, 0, NULL, 0));
    EXPECT(error, KG3(set_background)(solver, values, NULL, N));
    EXPECT(error, KG3(set_absorber)(solver, (double[]){0, 0}, 2));
    EXPECT(error, KG3(set_absorber_rates)(solver, values, N));
    EXPECT(error, KG3(get_component_moments)(solver, 0, &moments, sizeof moments));
    EXPECT(error, KG3(get_component_spectrum)(solver, 0, 1, &bin, 1, sizeof bin));
    EXPECT(error,
           KG3(get_component_spectrum_between)(solver, 0, (double[]){0, 1}, &bin, 1, sizeof bin));
    EXPECT(error, KG3(set_max_step)(solver, 1));
    EXPECT(error, KG3(set_first_step)(solver, 1));
    EXPECT(error, KG3(get_spectrum_between)(solver, (double[]){0, 1}, &bin, 1, sizeof bin));
    EXPECT(error, KG3(set_state)(solver, 0, values, values, N));
    EXPECT(error, KG3(get_state)(solver, NULL, values, NULL, N));
    EXPECT(error, KG3(step)(solver, STEP));
    EXPECT(error, KG3(advance)(solver, 1, 64));
    EXPECT(error, KG3(integrate)(solver, 1, TOLERANCE, 0));
    EXPECT(error, KG3(set_observer)(solver, NULL, NULL));
    EXPECT(error, KG3(set_parallel_for)(solver, NULL, NULL));
    EXPECT(error, KG3(set_step_limit)(solver, 1));
    EXPECT(error, KG3(get_statistics)(solver, &statistics, sizeof statistics));
    EXPECT(error, KG3(check_step)(solver, STEP, TOLERANCE, NULL, 0));
    EXPECT(error, KG3(get_energy)(solver, &energy, sizeof energy));
    EXPECT(error, KG3(get_moments)(solver, &moments, sizeof moments));
    EXPECT(error, KG3(get_spectrum)(solver, 1, &bin, 1));
    EXPECT(error, KG3(checkpoint_size)(solver, &bytes));
    EXPECT(error, KG3(save)(solver, buffer, sizeof buffer));
    EXPECT(error, KG3(restore)(solver, buffer, sizeof buffer));
}

#endif
