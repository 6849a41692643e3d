#include "methods/arkode_vector.h"

#include <math.h>
#include <string.h>

#include "common/host.h"

/* Sums are formed this many at a time: enough to fill the vector units, few enough for registers. */
enum { BLOCK = 16 };

#define EACH(i, vector) for (sunindextype i = 0, end = NV_LENGTH_S(vector); i < end; i++)

static inline void combine_block(int count, const double *weights, N_Vector *vectors,
                                 sunindextype start, size_t width, N_Vector z) {
    double sum[BLOCK] = {0};
    for (int j = 0; j < count; j++) {
        if (weights[j] == 0) continue;
        const double *x = NV_DATA_S(vectors[j]) + start;
        for (size_t i = 0; i < width; i++) sum[i] += weights[j] * x[i];
    }
    memcpy(NV_DATA_S(z) + start, sum, width * sizeof *sum);
}

static int linear_combination(int count, double *weights, N_Vector *vectors, N_Vector z) {
    sunindextype start = 0, length = NV_LENGTH_S(z);
    for (; start + BLOCK <= length; start += BLOCK)
        combine_block(count, weights, vectors, start, BLOCK, z);
    combine_block(count, weights, vectors, start, (size_t)(length - start), z);
    return 0;
}

static double weighted_rms_norm(N_Vector x, N_Vector w) {
    double sums[BLOCK] = {0}, total = 0;
    EACH (i, x) sums[i % BLOCK] += pow(NV_Ith_S(x, i) * NV_Ith_S(w, i), 2);
    for (int i = 0; i < BLOCK; i++) total += sums[i];
    return sqrt(total / (double)NV_LENGTH_S(x));
}

static void scale(double c, N_Vector x, N_Vector z) {
    EACH (i, z) NV_Ith_S(z, i) = c * NV_Ith_S(x, i);
}

static void add_constant(N_Vector x, double c, N_Vector z) {
    EACH (i, z) NV_Ith_S(z, i) = NV_Ith_S(x, i) + c;
}

static void fill(double c, N_Vector z) {
    EACH (i, z) NV_Ith_S(z, i) = c;
}
static void absolute(N_Vector x, N_Vector z) {
    EACH (i, z) NV_Ith_S(z, i) = fabs(NV_Ith_S(x, i));
}
static void reciprocal(N_Vector x, N_Vector z) {
    EACH (i, z) NV_Ith_S(z, i) = 1 / NV_Ith_S(x, i);
}

N_Vector arkode_vector_wrap(double *values, size_t count, SUNContext context) {
    N_Vector vector = N_VMake_Serial((sunindextype)count, values, context);
    if (!vector) fail("SUNDIALS made no vector");
    vector->ops->nvlinearcombination = linear_combination;
    vector->ops->nvwrmsnorm = weighted_rms_norm;
    vector->ops->nvscale = scale;
    vector->ops->nvaddconst = add_constant;
    vector->ops->nvconst = fill;
    vector->ops->nvabs = absolute;
    vector->ops->nvinv = reciprocal;
    return vector;
}
