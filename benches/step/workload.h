/* Something to time, and the way it is timed. */
#ifndef WORKLOAD_H
#define WORKLOAD_H

#include <stddef.h>

#include "common/problem.h"

typedef struct {
    void *context;
    void (*warm_up)(void *context); /* untimed, before each batch */
    void (*repeat)(void *context, long count);
    void (*release)(void *context);
} Workload;

/* Stores the seconds that one repetition of each workload takes, and releases the workloads. */
void workloads_time(const Workload *workloads, size_t count, double *seconds);

typedef struct {
    int method; /* KG3_METHOD_* */
    int simd;   /* KG3_SIMD_* */
    double h;
    double h_increment; /* added to h at every step */
} Stepping;

typedef struct {
    const char *name;
    double smallest_subnormal;
    /* One call of kg3_step. */
    Workload (*kg3_step)(const Problem *problem, Stepping stepping);
    /* One forward and one inverse real transform by FFTW. */
    Workload (*fftw_pair)(Grid grid);
} Precision;

extern const Precision F64, F32;

#endif
