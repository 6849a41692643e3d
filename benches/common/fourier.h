/* Fourier collocation on FFTW: the same discretisation in space as kg3's, for the host's methods.
 * A spectrum holds a real and an imaginary part for each mode, and each part is treated alike. */
#ifndef FOURIER_H
#define FOURIER_H

#include <fftw3.h>

#include "common/problem.h"

typedef struct {
    size_t points;              /* the length of a field, with all its components */
    double scale;               /* 1 over the points of the grid */
    size_t parts;               /* the length of a spectrum */
    double *wavenumber_squared; /* G^2, for each part */
    double *laplacian;          /* -G^2 scale, for each part: FFTW does not normalise */
    double *scratch;            /* a spectrum */
    fftw_plan forward, inverse;
} Fourier;

/* Plans the transforms, which is slow and is never timed. */
Fourier fourier_plan(const Problem *problem);
void fourier_free(Fourier *fourier);

/* FFTW's bare transforms. The first scales by the number of points; the second spoils `scratch`. */
void fourier_to_scratch(const Fourier *fourier, const double *field);
void fourier_from_scratch(const Fourier *fourier, double *field);

/* From a field to its spectrum, and back. */
void fourier_analyse(const Fourier *fourier, const double *field, double *spectrum);
void fourier_synthesise(const Fourier *fourier, const double *spectrum, double *field);

void fourier_laplacian(const Fourier *fourier, const double *field, double *result);
/* result = (Laplacian + modulation * profile) psi */
void fourier_acceleration(const Fourier *fourier, const double *profile, double modulation,
                          const double *psi, double *result);

#endif
