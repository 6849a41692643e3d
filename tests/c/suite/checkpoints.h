/* Restarts, and reading that leaves no trace. */
#include "fixture.h"

static Solver *posed_with(kg3_config config, bool has_callbacks) {
    return has_callbacks ? add_callbacks(posed(config)) : posed(config);
}

static void a_restart_continues_bit_for_bit(void) {
    for (size_t i = 0; i < COUNT(GRIDS); i++) {
        const kg3_config config = config_for(GRIDS[i]);
        for (int has_callbacks = 0; has_callbacks <= 1; has_callbacks++) {
            Solver *unbroken = stepped(posed_with(config, has_callbacks), 4);
            Solver *resumed = stepped(posed_with(config, has_callbacks), 1);
            for (int steps = 0; steps <= 2; steps++) {
                const Snapshot saved = snapshot(stepped(posed_with(config, has_callbacks), steps));
                OK(KG3(restore)(resumed, saved.data, saved.bytes));
                CHECK(twins(stepped(resumed, 4 - steps), unbroken));
            }
        }
    }
}

static void a_checkpoint_opens_on_another_vector_path(void) {
    kg3_config portable = line(200);
    portable.simd = KG3_SIMD_PORTABLE;
    Solver *first = stepped(posed(line(200)), 2), *second = posed(portable);
    const Snapshot saved = snapshot(first);
    OK(KG3(restore)(second, saved.data, saved.bytes));
    CHECK(distance(first, second, 200) == 0);
    NEAR(distance(stepped(first, 2), stepped(second, 2), 200), 0, ROUND_OFF);
}

static void reading_never_changes_later_steps(void) {
    for (size_t i = 0; i < COUNT(GRIDS); i++) {
        const kg3_config config = config_for(GRIDS[i]);
        for (int has_callbacks = 0; has_callbacks <= 1; has_callbacks++) {
            Solver *watched = posed_with(config, has_callbacks);
            for (int step = 0; step < 3; step++) {
                read_everything(watched, points_of(config));
                stepped(watched, 1);
            }
            CHECK(twins(watched, stepped(posed_with(config, has_callbacks), 3)));
        }
    }
}

static void a_buffer_may_be_larger_and_unaligned_but_not_smaller(void) {
    Solver *solver = stepped(posed(line(N)), 2);
    const Snapshot saved = snapshot(solver);
    unsigned char *block = memset(allocate(saved.bytes + 2), 7, saved.bytes + 2);
    REFUSED(solver, KG3_ERROR_BUFFER_TOO_SMALL, KG3(save)(solver, block + 1, saved.bytes - 1));
    CHECK(block[1] == 7);
    OK(KG3(save)(solver, block + 1, saved.bytes + 1));
    CHECK(same((Snapshot){block + 1, saved.bytes}, saved));
    CHECK(block[0] == 7 && block[saved.bytes + 1] == 7);
    OK(KG3(restore)(stepped(solver, 1), block + 1, saved.bytes + 1));
    CHECK(same(snapshot(solver), saved));
}

static uint32_t crc32_of(const unsigned char *data, size_t bytes) {
    uint32_t crc = UINT32_MAX;
    for (size_t bit = 0; bit < 8 * bytes; bit++)
        crc = (crc >> 1) ^ ((crc ^ (data[bit / 8] >> bit % 8)) & 1 ? 0xedb88320 : 0);
    return ~crc;
}

/* The places are those of docs/checkpoints.md. */
static void raise_version(Snapshot saved) {
    enum { VERSION = 8, HEADER_CHECKSUM = 20 };
    saved.data[VERSION]++;
    const uint32_t crc = crc32_of(saved.data, HEADER_CHECKSUM);
    for (int i = 0; i < 4; i++) saved.data[HEADER_CHECKSUM + i] = (unsigned char)(crc >> 8 * i);
}

static void bad_checkpoints_are_refused_by_name(void) {
    Solver *solver = stepped(posed(line(N)), 1);
    const Snapshot saved = snapshot(stepped(posed(line(N)), 3));
    unsigned char *data = saved.data;
    REFUSED(solver, KG3_ERROR_NOT_A_CHECKPOINT, KG3(restore)(solver, data + 1, saved.bytes - 1));
    REFUSED(solver, KG3_ERROR_CHECKPOINT_TRUNCATED, KG3(restore)(solver, data, saved.bytes - 1));
    REFUSED(solver, KG3_ERROR_CHECKPOINT_TRUNCATED, KG3(restore)(solver, data, 0));
    data[saved.bytes / 2] ^= 1;
    REFUSED(solver, KG3_ERROR_CHECKPOINT_DAMAGED, KG3(restore)(solver, data, saved.bytes));
    data[saved.bytes / 2] ^= 1;
    raise_version(saved);
    REFUSED(solver, KG3_ERROR_CHECKPOINT_TOO_NEW, KG3(restore)(solver, data, saved.bytes));

    Solver *others[] = {posed(line(N + 1)), add_callbacks(posed(line(N))), new_solver(line(N))};
    for (size_t i = 0; i < COUNT(others); i++) {
        const Snapshot other = snapshot(others[i]);
        REFUSED(solver, KG3_ERROR_CHECKPOINT_WRONG_PROBLEM,
                KG3(restore)(solver, other.data, other.bytes));
    }
    CHECK(twins(stepped(solver, 2), stepped(posed(line(N)), 3)));
}

static void run_checkpoints(void) {
    RUN(a_restart_continues_bit_for_bit);
    RUN(a_checkpoint_opens_on_another_vector_path);
    RUN(reading_never_changes_later_steps);
    RUN(a_buffer_may_be_larger_and_unaligned_but_not_smaller);
    RUN(bad_checkpoints_are_refused_by_name);
}
