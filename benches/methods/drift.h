/* The exact flow of psi_tt = Laplacian psi over a time s, mode by mode. */
#ifndef DRIFT_H
#define DRIFT_H

#include "common/fourier.h"

typedef struct {
    size_t parts;
    double *cosine;       /* cos(sG) */
    double *sine_over_g;  /* sin(sG) / G, which is s at G = 0 */
    double *sine_times_g; /* G sin(sG) */
} Drift;

Drift drift_new(const Fourier *fourier, double s);
void drift_apply(const Drift *drift, double *psi_spectrum, double *dpsi_spectrum);
void drift_free(Drift *drift);

#endif
