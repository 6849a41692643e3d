/* The compile-time bounds cover kg3_workspace_size, on the host and on each target. */
#include <kg3.h>
#include <stdio.h>

static int checked, failed;

/* From 0 to count - 1, by a linear congruential generator. */
static size_t below(size_t count) {
    static uint32_t state = 1;
    state = state * 1664525u + 1013904223u;
    return (state >> 8) % count;
}

static void compare(const kg3_config *config, kg3_status status, const size_t *bytes,
                    unsigned long long bound) {
    if (status == KG3_ERROR_SIMD_UNAVAILABLE) return;
    checked++;
    if (status != KG3_OK || *bytes > bound) {
        failed++;
        printf("%lu x %lu x %lu on %s: status %d, %lu bytes, bound %lu\n",
               (unsigned long)config->shape[0], (unsigned long)config->shape[1],
               (unsigned long)config->shape[2], kg3_simd_name(config->simd), (int)status,
               (unsigned long)*bytes, (unsigned long)bound);
    }
}

static void check(size_t nx, size_t ny, size_t nz) {
    /* Large capacities would hide a bound that is too small for the grid, so they are rare. */
    uint32_t terms = (uint32_t)below(below(8) ? 3 : 70);
    uint32_t profiles = (uint32_t)below(below(8) ? 2 : 20);
    uint32_t fields = below(8) ? 0 : terms / 2;
    int walls = (int)below(2), control = (int)below(2);
    kg3_config config;
    size_t bytes = 0;

    kg3_config_init(&config, sizeof config);
    config.ndim = 3;
    config.shape[0] = nx, config.shape[1] = ny, config.shape[2] = nz;
    for (int axis = 0; axis < 3; axis++) {
        config.length[axis] = 1.0;
        config.boundary[axis] = walls ? KG3_BOUNDARY_DIRICHLET : KG3_BOUNDARY_PERIODIC;
    }
    config.max_profiles = profiles, config.max_terms = terms, config.max_fields = fields;
    config.error_control = control;
    for (config.simd = KG3_SIMD_PORTABLE; config.simd <= KG3_SIMD_NEON; config.simd++) {
        for (config.method = KG3_METHOD_XI3; config.method <= KG3_METHOD_SPLIT4; config.method++) {
            compare(&config, kg3_workspace_size(&config, &bytes), &bytes,
                    KG3_WORKSPACE_BOUND_FOR(nx, ny, nz, profiles, terms, fields, walls, control));
            compare(&config, kg3f_workspace_size(&config, &bytes), &bytes,
                    KG3F_WORKSPACE_BOUND_FOR(nx, ny, nz, profiles, terms, fields, walls, control));
        }
    }
}

int main(void) {
    for (size_t n = 1; n <= 1100; n++) check(n, 1, 1);
    for (int repeat = 0; repeat < 8; repeat++) {
        for (size_t n = 1; n <= 65536; n *= 2) check(n, 1, 1);
    }
    for (int repeat = 0; repeat < 300; repeat++) {
        size_t smooth = 1;
        while (smooth < 3000) smooth *= 2 + below(9);
        check(1, smooth, 1);
        check(1, 1, 1 + below(100000));
        check(1 + below(300), 1 + below(repeat % 2 ? 300 : 5), 1);
        check(1 + below(40), 1 + below(40), 1 + below(40));
    }
    printf("%d passed, %d failed\n", checked - failed, failed);
    return failed != 0;
}
