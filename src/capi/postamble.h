/* So that kg3_bin can grow. */
#define kg3_get_spectrum(...) kg3_get_spectrum_sized(__VA_ARGS__, sizeof(kg3_bin))
#define kg3f_get_spectrum(...) kg3f_get_spectrum_sized(__VA_ARGS__, sizeof(kg3_bin))

#ifdef _OPENMP
#include <omp.h>

static inline void kg3_openmp_for_(kg3_task task, void *context, size_t count, void *user) {
  ptrdiff_t index;
  int threads = omp_get_max_threads();
  (void)user;
  if (count < (size_t)threads) threads = (int)count;
#pragma omp parallel for schedule(static) num_threads(threads)
  for (index = 0; index < (ptrdiff_t)count; index++) task((size_t)index, context);
}

/** Lends the solver OpenMP's threads, up to config.threads of them. */
#define kg3_use_openmp(solver) kg3_set_parallel_for(solver, kg3_openmp_for_, NULL)
#define kg3f_use_openmp(solver) kg3f_set_parallel_for(solver, kg3_openmp_for_, NULL)
#endif
