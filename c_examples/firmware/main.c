/*
 * Firmware for a Cortex-M4F: psi_tt = psi_xx - (1 + cos(omega t)) x^2 psi on 256 points with
 * omega = 1e5, in single precision and with both schemes. It compares its results with those of
 * the machine that built it, which are in host_results.h.
 */
#include <kg3.h>
#include <math.h>
#include <stdio.h>

#include "host_results.h"

enum { POINTS = 256, PROFILES = 1, TERMS = 2, STEPS = 20 };

/* No field terms, no walls and no error control. */
static unsigned char workspace[KG3F_WORKSPACE_BOUND_FOR(POINTS, 1, 1, PROFILES, TERMS, 0, 0, 0)];
static float psi[POINTS], scratch[POINTS];

#define TRY(call)                                                                                  \
    do {                                                                                           \
        kg3_status status = (call);                                                                \
        if (status != KG3_OK) return status;                                                       \
    } while (0)

static kg3_status solve(kg3_method method) {
    kg3_config config;
    kg3f_solver *solver;
    uint32_t well;

    TRY(kg3_config_init(&config, sizeof config));
    config.method = method;
    config.shape[0] = POINTS;
    config.length[0] = 20.0;
    config.max_profiles = PROFILES;
    config.max_terms = TERMS;
    config.error_control = 0;
    config.transform = KG3_TRANSFORM_MICROFFT;
    TRY(kg3f_init(&config, workspace, sizeof workspace, &solver));

    for (int j = 0; j < POINTS; j++) {
        float x = 20.0f * (float)j / POINTS - 10.0f;
        scratch[j] = -x * x;
        psi[j] = expf(-x * x / 2);
    }
    TRY(kg3f_add_profile(solver, scratch, POINTS, &well));
    TRY(kg3f_add_term(solver, well, 0.0, 1.0, 0.0));
    TRY(kg3f_add_term(solver, well, 1e5, 1.0, 0.0));
    for (int j = 0; j < POINTS; j++) scratch[j] = 0.0f;
    TRY(kg3f_set_state(solver, 0.0, psi, scratch, POINTS));

    TRY(kg3f_advance(solver, 1.0, STEPS));
    return kg3f_get_state(solver, NULL, psi, NULL, POINTS);
}

static int agrees(const char *name, kg3_method method, const double *host) {
    kg3_status status = solve(method);
    if (status != KG3_OK) {
        printf("%s failed with status %d\n", name, (int)status);
        return 0;
    }
    double squares = 0.0;
    for (int j = 0; j < POINTS; j++) squares += (psi[j] - host[j]) * (psi[j] - host[j]);
    double difference = sqrt(20.0 / POINTS * squares);
    printf("%-6s differs from the host's double precision by %.1e\n", name, difference);
    return difference <= 5e-6;
}

int main(void) {
    printf("workspace: %u bytes\n", (unsigned)sizeof workspace);
    int xi3 = agrees("Xi3", KG3_METHOD_XI3, host_xi3_256);
    int split4 = agrees("Split4", KG3_METHOD_SPLIT4, host_split4_256);
    return !(xi3 && split4);
}
