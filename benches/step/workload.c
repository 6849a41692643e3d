/* Noise only ever adds time, so a workload's time is its fastest of many short batches. The
 * workloads take turns, so that a change in the machine's load or clock reaches all of them. */
#include "step/workload.h"

#include <math.h>
#include <stdlib.h>

#include "common/host.h"

static const double BATCH_SECONDS = 2e-4;
static const double SECONDS_PER_WORKLOAD = 0.25;
enum { FEWEST_ROUNDS = 12 };

static double time_batch(const Workload *workload, long size) {
    workload->warm_up(workload->context);
    double start = seconds_now();
    workload->repeat(workload->context, size);
    return (seconds_now() - start) / (double)size;
}

void workloads_time(const Workload *workloads, size_t count, double *seconds) {
    for (size_t i = 0; i < count; i++) seconds[i] = time_batch(&workloads[i], 1);

    double end = seconds_now() + SECONDS_PER_WORKLOAD * (double)count;
    for (int round = 0; round < FEWEST_ROUNDS || seconds_now() < end; round++) {
        for (size_t i = 0; i < count; i++) {
            long size = lround(ceil(BATCH_SECONDS / seconds[i]));
            double batch = time_batch(&workloads[i], size);
            /* The first estimate only sizes a batch: it is too short for the clock. */
            seconds[i] = round == 0 ? batch : fmin(seconds[i], batch);
        }
    }
    for (size_t i = 0; i < count; i++) workloads[i].release(workloads[i].context);
}
