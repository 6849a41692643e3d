#include "common/fourier.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/host.h"

static const double PLANNING_SECONDS = 3;

/* The last axis of a real transform keeps only its non-negative wavenumbers. */
static size_t stored_modes(Grid grid, int axis) {
    return (size_t)(axis == grid.ndim - 1 ? grid.shape[axis] / 2 + 1 : grid.shape[axis]);
}

static double wavenumber_squared(Grid grid, size_t mode) {
    double sum = 0;
    for (int axis = grid.ndim - 1; axis >= 0; axis--) {
        double index = (double)(mode % stored_modes(grid, axis));
        sum += pow(2 * PI / grid.length * fmin(index, grid.shape[axis] - index), 2);
        mode /= stored_modes(grid, axis);
    }
    return sum;
}

Fourier fourier_plan(const Problem *problem) {
    const Grid grid = problem->grid;
    int components = problem_components(problem), points = (int)grid_points(grid), modes = 1;
    for (int axis = 0; axis < grid.ndim; axis++) modes *= (int)stored_modes(grid, axis);
    Fourier fourier = {
        .points = problem->points, .scale = 1.0 / points, .parts = 2 * (size_t)modes * components};
    fourier.wavenumber_squared = allocate(fourier.parts, sizeof(double));
    fourier.laplacian = allocate(fourier.parts, sizeof(double));
    fourier.scratch = allocate(fourier.parts, sizeof(double));
    for (size_t k = 0; k < fourier.parts; k++) {
        double squared = wavenumber_squared(grid, k / 2);
        fourier.wavenumber_squared[k] = squared;
        fourier.laplacian[k] = -squared * fourier.scale;
    }

    double *field = allocate(fourier.points, sizeof *field);
    fftw_complex *spectrum = (fftw_complex *)fourier.scratch;
    fftw_set_timelimit(PLANNING_SECONDS);
    fourier.forward = fftw_plan_many_dft_r2c(grid.ndim, grid.shape, components, field, NULL, 1,
                                             points, spectrum, NULL, 1, modes, FFTW_PATIENT);
    fourier.inverse = fftw_plan_many_dft_c2r(grid.ndim, grid.shape, components, spectrum, NULL, 1,
                                             modes, field, NULL, 1, points, FFTW_PATIENT);
    if (!fourier.forward || !fourier.inverse) fail("FFTW made no plan");
    free(field);
    return fourier;
}

void fourier_free(Fourier *fourier) {
    fftw_destroy_plan(fourier->forward);
    fftw_destroy_plan(fourier->inverse);
    free(fourier->wavenumber_squared);
    free(fourier->laplacian);
    free(fourier->scratch);
}

/* The plans run straight on the solvers' own arrays, which saves the peers two copies. */
static double *as_planned(const double *field) {
    if (fftw_alignment_of((double *)field) != 0) fail("a field is not aligned for FFTW's plan");
    return (double *)field;
}

void fourier_to_scratch(const Fourier *fourier, const double *field) {
    fftw_execute_dft_r2c(fourier->forward, as_planned(field), (fftw_complex *)fourier->scratch);
}

void fourier_from_scratch(const Fourier *fourier, double *field) {
    fftw_execute_dft_c2r(fourier->inverse, (fftw_complex *)fourier->scratch, as_planned(field));
}

void fourier_analyse(const Fourier *fourier, const double *field, double *spectrum) {
    fourier_to_scratch(fourier, field);
    for (size_t k = 0; k < fourier->parts; k++) spectrum[k] = fourier->scale * fourier->scratch[k];
}

void fourier_synthesise(const Fourier *fourier, const double *spectrum, double *field) {
    memcpy(fourier->scratch, spectrum, fourier->parts * sizeof *spectrum);
    fourier_from_scratch(fourier, field);
}

void fourier_laplacian(const Fourier *fourier, const double *field, double *result) {
    fourier_to_scratch(fourier, field);
    for (size_t k = 0; k < fourier->parts; k++) fourier->scratch[k] *= fourier->laplacian[k];
    fourier_from_scratch(fourier, result);
}

void fourier_acceleration(const Fourier *fourier, const double *profile, double modulation,
                          const double *psi, double *result) {
    fourier_laplacian(fourier, psi, result);
    for (size_t i = 0; i < fourier->points; i++) result[i] += modulation * profile[i] * psi[i];
}
