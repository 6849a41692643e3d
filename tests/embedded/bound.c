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
    if ((status != KG3_OK || *bytes > bound) && ++failed <= 20) {
        printf("%lu x %lu x %lu, method %d on %s, capacities %d %d %d, control %d: "
               "status %d, %lu bytes, bound %lu\n",
               (unsigned long)config->shape[0], (unsigned long)config->shape[1],
               (unsigned long)config->shape[2], (int)config->method, kg3_simd_name(config->simd),
               (int)config->max_profiles, (int)config->max_terms, (int)config->max_fields,
               (int)config->error_control, (int)status, (unsigned long)*bytes,
               (unsigned long)bound);
    }
}

#define BOUND_WITH(macro, c, walls)                                                          \
    KG3_WORKSPACE_BOUND_COUPLED(                                                             \
        macro(c.shape[0], c.shape[1], c.shape[2],                                            \
              c.max_profiles + 3 * c.background + 5 * c.absorber, c.max_terms + c.background, \
              c.max_fields, walls, c.error_control, c.method, c.damping > 0, c.threads,      \
              c.max_uniform_profiles),                                                       \
        c.components, c.max_monomials)

/* With a random choice of the options that only the _WITH bounds cover. */
static void check_later_options(kg3_config config, int walls) {
    size_t bytes = 0;
    config.method = below(2) ? KG3_METHOD_SPLIT6 : KG3_METHOD_SPLIT4;
    config.damping = config.method == KG3_METHOD_SPLIT4 ? (double)below(2) : 0;
    config.threads = below(2) ? 1 : 2 + (uint32_t)below(100);
    config.components = config.method == KG3_METHOD_SPLIT4 && below(2) ? (uint32_t)below(4) : 1;
    config.background = config.method == KG3_METHOD_SPLIT4 && !below(3);
    config.absorber = config.method == KG3_METHOD_SPLIT4 && !below(3);
    config.max_monomials = below(4) ? 0 : (uint32_t)below(1000);
    config.max_uniform_profiles = below(2) ? 0 : (uint32_t)below(below(8) ? 3 : 100);
    for (config.simd = KG3_SIMD_PORTABLE; config.simd <= KG3_SIMD_NEON; config.simd++) {
        compare(&config, kg3_workspace_size(&config, &bytes), &bytes,
                BOUND_WITH(KG3_WORKSPACE_BOUND_WITH, config, walls));
        compare(&config, kg3f_workspace_size(&config, &bytes), &bytes,
                BOUND_WITH(KG3F_WORKSPACE_BOUND_WITH, config, walls));
    }
}

/* With every method, precision, vector path and transform. */
static void check_all(kg3_config config) {
    size_t nx = config.shape[0], ny = config.shape[1], nz = config.shape[2], bytes = 0;
    uint32_t profiles = config.max_profiles, terms = config.max_terms, fields = config.max_fields;
    int walls = config.boundary[0] || config.boundary[1] || config.boundary[2];
    int control = config.error_control;
    unsigned long long doubles =
        KG3_WORKSPACE_BOUND_FOR(nx, ny, nz, profiles, terms, fields, walls, control);
    unsigned long long singles =
        KG3F_WORKSPACE_BOUND_FOR(nx, ny, nz, profiles, terms, fields, walls, control);
    int fits_microfft = config.ndim == 1 && !walls && nx >= 4 && nx <= 4096 && !(nx & (nx - 1));

    for (config.method = KG3_METHOD_XI3; config.method <= KG3_METHOD_SPLIT4; config.method++) {
        config.transform = KG3_TRANSFORM_BUILTIN;
        for (config.simd = KG3_SIMD_PORTABLE; config.simd <= KG3_SIMD_NEON; config.simd++) {
            compare(&config, kg3_workspace_size(&config, &bytes), &bytes, doubles);
            compare(&config, kg3f_workspace_size(&config, &bytes), &bytes, singles);
        }
        config.transform = KG3_TRANSFORM_MICROFFT, config.simd = KG3_SIMD_AUTO;
        if (fits_microfft) compare(&config, kg3f_workspace_size(&config, &bytes), &bytes, singles);
    }
    config.transform = KG3_TRANSFORM_BUILTIN;
    check_later_options(config, walls);
}

/* A grid with random boundaries, and error control or none. */
static kg3_config grid(size_t nx, size_t ny, size_t nz) {
    kg3_config config;
    int walls = (int)below(2);
    kg3_config_init(&config, sizeof config);
    config.ndim = nz > 1 ? 3 : ny > 1 ? 2 : 1;
    config.shape[0] = nx, config.shape[1] = ny, config.shape[2] = nz;
    for (uint32_t axis = 0; axis < config.ndim; axis++) {
        config.length[axis] = 1.0;
        config.boundary[axis] = walls ? (kg3_boundary)below(3) : KG3_BOUNDARY_PERIODIC;
    }
    config.error_control = (int)below(2);
    return config;
}

/* Large capacities would hide a bound that is too small for the grid, so they are rare. */
static void check_grid(size_t nx, size_t ny, size_t nz) {
    kg3_config config = grid(nx, ny, nz);
    config.max_terms = (uint32_t)below(below(8) ? 3 : 70);
    config.max_profiles = (uint32_t)below(below(8) ? 2 : 20);
    config.max_fields = below(8) ? 0 : config.max_terms / 2;
    check_all(config);
}

/* A large grid would hide a bound that is too small for the capacities. */
static void check_capacities(size_t points) {
    static const uint32_t sizes[] = {0, 1, 2, 3, 5, 8, 13, 32, 100, 1024};
    enum { SIZES = sizeof sizes / sizeof *sizes };
    for (int profiles = 0; profiles < SIZES; profiles++) {
        for (int terms = 0; terms < SIZES; terms++) {
            /* The last would overflow a 32-bit address space. */
            for (int fields = 0; fields <= terms && fields < SIZES - 1; fields++) {
                kg3_config config = grid(points, 1, 1);
                config.max_profiles = sizes[profiles];
                config.max_terms = sizes[terms];
                config.max_fields = sizes[fields];
                check_all(config);
            }
        }
    }
}

int main(void) {
    for (size_t n = 1; n <= 1100; n++) check_grid(n, 1, 1);
    for (int repeat = 0; repeat < 16; repeat++) {
        for (size_t n = 1; n <= 65536; n *= 2) check_grid(n, 1, 1);
    }
    for (int repeat = 0; repeat < 300; repeat++) {
        size_t smooth = 1;
        while (smooth < 3000) smooth *= 2 + below(9);
        check_grid(1, smooth, 1);
        check_grid(1, 1, 1 + below(100000));
        check_grid(1 + below(300), 1 + below(repeat % 2 ? 300 : 5), 1);
        check_grid(1 + below(40), 1 + below(40), 1 + below(40));
        check_grid(1 + below(5), 1 + below(5), 1 + below(5));
    }
    for (size_t points = 1; points <= 256; points *= 4) check_capacities(points);
    printf("%d passed, %d failed\n", checked - failed, failed);
    return failed != 0;
}
