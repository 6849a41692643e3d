/* The caller's parallel-for. */
#include "../platform.h"
#include "fixture.h"

/* Large enough to be shared out. */
static const Grid SHARED_GRID = {2, {256, 256}, {0}};

typedef struct {
    kg3_task task;
    void *context;
} Pass;

static void run_one_task(size_t index, void *user) {
    const Pass *pass = user;
    pass->task(index, pass->context);
}

static void at_once(kg3_task task, void *context, size_t count, void *most) {
    if (count > *(size_t *)most) *(size_t *)most = count;
    on_threads(count, run_one_task, &(Pass){task, context});
}

static void last_first(kg3_task task, void *context, size_t count, void *passes) {
    ++*(size_t *)passes;
    while (count > 0) task(--count, context);
}

static Solver *posed_for_threads(uint32_t threads) {
    kg3_config config = config_for(SHARED_GRID);
    config.max_fields = 0;
    config.threads = threads;
    return posed(config);
}

static void threads_change_no_bit(void) {
    size_t most = 0, passes = 0;
    Solver *alone = posed_for_threads(1), *shared = posed_for_threads(3);
    OK(KG3(set_parallel_for)(shared, at_once, &most));
    stepped(shared, 1);
    CHECK(most > 1 && most <= 3);
    OK(KG3(set_parallel_for)(shared, last_first, &passes));
    stepped(shared, 1);
    const size_t passes_with_it = passes;
    OK(KG3(set_parallel_for)(shared, NULL, NULL));
    CHECK(twins(shared, stepped(alone, 2)) && passes > 0 && passes == passes_with_it);
}

#ifdef _OPENMP
static void openmp_changes_no_bit(void) {
    Solver *shared = posed_for_threads(2);
    OK(KG3(use_openmp)(shared));
    CHECK(twins(stepped(shared, 1), stepped(posed_for_threads(1), 1)));
}

static void note_team(size_t index, void *team) {
    if (index == 0) *(int *)team = omp_get_num_threads();
}

static void openmp_starts_no_idle_thread(void) {
    const int before = omp_get_max_threads();
    int team = 0;
    omp_set_num_threads(4);
    kg3_openmp_for_(note_team, &team, 2, NULL);
    CHECK(team == 2);
    kg3_openmp_for_(note_team, &team, 9, NULL);
    CHECK(team == 4);
    omp_set_num_threads(before);
}
#endif

static void run_threads(void) {
    /* The grid is large, and what C adds to threads is the same for every scheme and path. */
    if (IS_MICROFFT || variant.method != KG3_METHOD_SPLIT4 || variant.simd != KG3_SIMD_PORTABLE)
        return;
    RUN(threads_change_no_bit);
#ifdef _OPENMP
    RUN(openmp_changes_no_bit);
    RUN(openmp_starts_no_idle_thread);
#endif
}
