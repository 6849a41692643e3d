/*
 * On the Cortex-M4F: the RAM and the instructions that 256 points take in single precision, for
 * each scheme on TRANSFORM. It fails if the workspace or the stack is over its budget.
 */
#include <kg3.h>
#include <math.h>
#include <stdio.h>

#include "host_results.h"

enum { POINTS = 256, STEPS = 20, WORKSPACE_BUDGET = 16 << 10, STACK_BUDGET = 4 << 10 };
enum { PAINTED_WORDS = 4 << 10, PAINT = 0x5aa5c33c };

static unsigned char workspace[KG3F_WORKSPACE_BOUND_FOR(POINTS, 1, 1, 1, 2, 0, 0, 0)];
static unsigned char checkpoint[8 << 10];
static float well[POINTS], psi[POINTS], rest[POINTS];

/* The board's 25 MHz timer counts down, and the emulator takes a nanosecond an instruction. */
static volatile uint32_t *const timer = (volatile uint32_t *)0x40000000;
static uint32_t instructions(void) { return ~timer[1] * 40; }

static int measure(const char *name, kg3_method method, const double *host) {
    kg3_config config;
    kg3f_solver *solver;
    kg3_energy energy;
    uint32_t profile;
    size_t bytes;
    for (int j = 0; j < POINTS; j++) {
        float x = 20.0f * (float)j / POINTS - 10.0f;
        well[j] = -x * x;
        psi[j] = expf(-x * x / 2);
    }

    volatile uint32_t *top;
    __asm__ volatile("mov %0, sp" : "=r"(top));
    for (int word = 1; word <= PAINTED_WORDS; word++) top[-word] = PAINT;

    kg3_status bad = kg3_config_init(&config, sizeof config);
    config.method = method, config.transform = TRANSFORM, config.error_control = 0;
    config.shape[0] = POINTS, config.length[0] = 20.0, config.max_terms = 2;
    bad |= kg3f_workspace_size(&config, &bytes);
    if (bad || kg3f_init(&config, workspace, sizeof workspace, &solver)) return 0;
    bad |= kg3f_add_profile(solver, well, POINTS, &profile);
    bad |= kg3f_add_term(solver, profile, 0.0, 1.0, 0.0);
    bad |= kg3f_add_term(solver, profile, 1e5, 1.0, 0.0);
    bad |= kg3f_set_state(solver, 0.0, psi, rest, POINTS);
    bad |= kg3f_step(solver, 1.0 / STEPS);
    uint32_t start = instructions();
    for (int step = 1; step < STEPS; step++) bad |= kg3f_step(solver, 1.0 / STEPS);
    uint32_t per_step = (instructions() - start) / (STEPS - 1);
    bad |= kg3f_get_energy(solver, &energy, sizeof energy);
    bad |= kg3f_save(solver, checkpoint, sizeof checkpoint);
    bad |= kg3f_restore(solver, checkpoint, sizeof checkpoint);
    bad |= kg3f_get_state(solver, NULL, psi, NULL, POINTS);

    int depth = PAINTED_WORDS;
    while (top[-depth] == PAINT) depth--;
    for (int j = 0; j < POINTS; j++) bad |= !(fabs(psi[j] - host[j]) <= 5e-6);
    printf("%-6s workspace %u bytes, stack %d bytes, %lu instructions a step\n", name,
           (unsigned)bytes, 4 * depth, (unsigned long)per_step);
    return !bad && 4 * depth <= STACK_BUDGET;
}

int main(void) {
    int passed = sizeof workspace <= WORKSPACE_BUDGET;
    timer[2] = UINT32_MAX;
    timer[0] = 1;
    passed &= measure("Xi3", KG3_METHOD_XI3, host_xi3_256);
    passed &= measure("Split4", KG3_METHOD_SPLIT4, host_split4_256);
    return !passed;
}
