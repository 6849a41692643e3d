/* psi_tt = psi_xx - (1 + cos(omega t)) x^2 psi on [-10, 10], with omega = 100000. */
#include <kg3.h>
#include <math.h>
#include <stdio.h>

enum { N = 200 };
static unsigned char workspace[KG3_WORKSPACE_BOUND(N, 1, 8)]; /* 1 profile, up to 8 terms */

int main(void) {
    double well[N], psi[N], dpsi[N] = {0};
    for (int j = 0; j < N; j++) {
        double x = 20.0 * j / N - 10;
        well[j] = -x * x;
        psi[j] = exp(-x * x / 2);
    }
    kg3_config config;
    kg3_solver *solver;
    uint32_t profile;
    kg3_status status = kg3_config_init(&config, sizeof config);
    config.method = KG3_METHOD_SPLIT4;
    config.shape[0] = N;
    config.length[0] = 20;
    if (!status) status = kg3_init(&config, workspace, sizeof workspace, &solver);
    if (!status) status = kg3_add_profile(solver, well, N, &profile);
    if (!status) status = kg3_add_term(solver, profile, 0, 1, 0);   /* m = well */
    if (!status) status = kg3_add_term(solver, profile, 1e5, 1, 0); /* m += well cos(omega t) */
    if (!status) status = kg3_set_state(solver, 0, psi, dpsi, N);
    if (!status) status = kg3_advance(solver, 1, 20); /* 800 periods in each of 20 steps */
    if (!status) status = kg3_get_state(solver, NULL, psi, NULL, N);
    if (status) {
        fprintf(stderr, "kg3: %s\n", kg3_status_message(status));
        return 1;
    }
    printf("psi(0, 1) = %.7f; the averaged mass gives cos 1 = %.7f\n", psi[N / 2], cos(1));
    return fabs(psi[N / 2] - cos(1)) < 1e-7 ? 0 : 1;
}
