/* Programs whose header had shorter structs. Blocks are exact, so valgrind sees any overrun. */
#include "hartley.h"

#define END_OF(type, member) (offsetof(type, member) + sizeof((type *)0)->member)

/* kg3_config as it was first released. */
typedef struct {
    size_t struct_size;
    int32_t method;
    uint32_t ndim;
    size_t shape[3];
    double length[3], rest_mass, wave_speed;
    int32_t boundary[3];
    uint32_t max_profiles, max_terms, max_fields;
    int32_t error_control, simd, transform;
    size_t host_points, host_modes;
} FirstConfig;

static void the_first_config_gets_the_later_defaults(void) {
    kg3_config spoilt, whole = line(N);
    memset(&spoilt, 0x7f, sizeof spoilt);
    OK(KG3(config_init)(&spoilt, sizeof(FirstConfig)));
    CHECK(spoilt.struct_size == sizeof(FirstConfig) && spoilt.max_terms == 8);
    for (size_t j = sizeof(FirstConfig); j < sizeof spoilt; j++)
        CHECK(((char *)&spoilt)[j] == 0x7f);

    memcpy(&spoilt, &whole, sizeof(FirstConfig));
    spoilt.struct_size = sizeof(FirstConfig);
    CHECK(bytes_for(spoilt) == bytes_for(whole));
    CHECK(twins(stepped(posed(spoilt), 2), stepped(posed(whole), 2)));
    size_t bytes;
    const void *exact = memcpy(allocate(sizeof(FirstConfig)), &spoilt, sizeof(FirstConfig));
    OK(KG3(workspace_size)(exact, &bytes));
}

static void the_second_config_gets_the_later_defaults(void) {
    const size_t size = END_OF(kg3_config, max_uniform_profiles);
    kg3_config spoilt, whole = line(N);
    memset(&spoilt, 0x7f, sizeof spoilt);
    memcpy(&spoilt, &whole, size);
    spoilt.struct_size = size;
    CHECK(twins(stepped(posed(spoilt), 2), stepped(posed(whole), 2)));
}

static void the_first_resolution_is_written_and_no_more(void) {
    Solver *solver = posed(line(N));
    kg3_resolution whole;
    double first[3] = {0, 0, 7};
    const kg3_status status = KG3(check_step)(solver, 2, TOLERANCE, &whole, sizeof whole);
    EXPECT(status, KG3(check_step)(solver, 2, TOLERANCE, (void *)first, 2 * sizeof *first));
    CHECK(first[0] == whole.max_step && first[1] == whole.unresolved && first[2] == 7);
}

static void bins_come_with_or_without_their_size(void) {
    enum { BINS = 3, FIRST_FIELDS = 5 };
    Solver *solver = posed(line(N));
    kg3_bin bins[BINS];
    double *first = allocate(BINS * FIRST_FIELDS * sizeof *first);
    OK(KG3(get_spectrum_sized)(solver, 2, bins, BINS, sizeof *bins));
    /* The brackets keep the macro away, as in a program that was built before it. */
    OK((KG3(get_spectrum))(solver, 2, (void *)first, BINS));
    for (int j = 0; j < BINS; j++)
        CHECK(bins[j].power > 0 &&
              memcmp(&bins[j], first + j * FIRST_FIELDS, END_OF(kg3_bin, occupation)) == 0);
    for (size_t size = sizeof *bins - 8; size <= sizeof *bins + 8; size += 16)
        REFUSED(solver, KG3_ERROR_BAD_STRUCT_SIZE,
                KG3(get_spectrum_sized)(solver, 2, bins, 2, size));
}

static void a_host_operator_comes_with_or_without_its_size(void) {
    const Host *host = new_host();
    const size_t size = sizeof host->operator, first_size = END_OF(KG3(host_operator), user);
    const size_t bytes = bytes_for(host->config);
    const void *first = memcpy(allocate(first_size), &host->operator, first_size);
    Solver *unsized = NULL, *sized = NULL;
    for (size_t wrong = first_size - 8; wrong <= size + 8; wrong += size + 16 - first_size)
        EXPECT(KG3_ERROR_BAD_STRUCT_SIZE,
               KG3(init_host_sized)(&host->config, &host->operator, wrong, allocate(bytes), bytes,
                                    &sized));
    OK(KG3(init_host)(&host->config, first, allocate(bytes), bytes, &unsized));
    OK(KG3(init_host_sized)(&host->config, &host->operator, size, allocate(bytes), bytes, &sized));
    CHECK(twins(stepped(pose(unsized, N, 1), 2), stepped(pose(sized, N, 1), 2)));
}

static void run_sizes(void) {
    RUN(the_first_config_gets_the_later_defaults);
    RUN(the_second_config_gets_the_later_defaults);
    RUN(the_first_resolution_is_written_and_no_more);
    RUN(bins_come_with_or_without_their_size);
    if (HAS_HOST) RUN(a_host_operator_comes_with_or_without_its_size);
}
