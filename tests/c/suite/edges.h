/* Backgrounds and absorbing layers. */
#include "fixture.h"

static Solver *with_edges(kg3_config config) {
    config.background = config.absorber = 1;
    return new_solver(config);
}

static void a_laplacian_pushes_and_a_twist_does_not(void) {
    real *twist = constant(N, 0);
    for (int j = 0; j < N; j++) twist[j] = (real)j / N;
    for (int pushes = 0; pushes <= 1; pushes++) {
        Solver *solver = with_edges(line(N));
        OK(KG3(set_background)(solver, twist, pushes ? constant(N, 2) : NULL, N));
        OK(KG3(set_state)(solver, 0, twist, constant(N, 0), N));
        OK(KG3(integrate)(solver, 1, TOLERANCE, 0));
        NEAR(psi_of(solver, N)[N - 1], twist[N - 1] + pushes, ROUND_OFF);
    }
}

/* Waves stand still, so each point decays by itself. */
static void layers_decay_at_their_rates_both_ways_in_time(void) {
    kg3_config config = line(N);
    config.wave_speed = 0;
    Solver *solver = with_edges(config);
    real *rates = constant(N, 0);
    rates[1] = 2;
    OK(KG3(set_absorber_rates)(solver, rates, N));
    OK(KG3(set_state)(solver, 0, constant(N, 1), constant(N, 0), N));
    OK(KG3(step)(solver, 0.25));
    OK(KG3(step)(solver, -0.25));
    NEAR(psi_of(solver, N)[0], 1, ROUND_OFF);
    NEAR(psi_of(solver, N)[1], exp(-1.0), ROUND_OFF);
    EXPECT(KG3_WARNING_LAYER_JUMPED, KG3(step)(solver, 3));
}

static void edges_go_on_from_a_checkpoint_and_refuse_bad_input(void) {
    const double widths[] = {2, 2.5};
    Solver *both[2];
    for (int j = 0; j < 2; j++) {
        both[j] = pose(with_edges(line(N)), N, 1);
        OK(KG3(set_absorber)(both[j], widths, 2));
        OK(KG3(set_background)(both[j], noise(N, 5), noise(N, 6), N));
    }
    Solver *solver = stepped(both[0], 2);
    read_everything(solver, N);
    const Snapshot saved = snapshot(solver);
    OK(KG3(restore)(both[1], saved.data, saved.bytes));
    for (int j = 0; j < 2; j++) OK(KG3(integrate)(both[j], 0.1, TOLERANCE, 0));
    CHECK(twins(solver, both[1]));
    REFUSED(solver, KG3_ERROR_WRONG_LENGTH, KG3(set_absorber)(solver, widths, 1));
    REFUSED(solver, KG3_ERROR_NULL_POINTER, KG3(set_absorber)(solver, NULL, 2));
    REFUSED(solver, KG3_ERROR_NULL_POINTER, KG3(set_background)(solver, NULL, NULL, N));
    REFUSED(solver, KG3_ERROR_LAYER_UNRESOLVED, KG3(set_absorber)(solver, (double[]){1, 1}, 2));
}

static void other_schemes_refuse_edges(void) {
    Solver *solver = posed(line(N));
    REFUSED(solver, KG3_ERROR_METHOD_WITHOUT_EDGES, KG3(set_absorber)(solver, (double[]){2, 2}, 2));
}

static void run_edges(void) {
    if (variant.method != KG3_METHOD_SPLIT4) {
        RUN(other_schemes_refuse_edges);
        return;
    }
    RUN(a_laplacian_pushes_and_a_twist_does_not);
    RUN(layers_decay_at_their_rates_both_ways_in_time);
    RUN(edges_go_on_from_a_checkpoint_and_refuse_bad_input);
}
