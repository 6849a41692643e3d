#include "methods/drift.h"

#include <math.h>
#include <stdlib.h>

#include "common/host.h"

Drift drift_new(const Fourier *fourier, double s) {
    size_t parts = fourier->parts;
    double *tables = allocate(3 * parts, sizeof *tables);
    Drift drift = {parts, tables, tables + parts, tables + 2 * parts};
    for (size_t k = 0; k < parts; k++) {
        double g = fourier->wavenumber[k], sine = sin(s * g);
        drift.cosine[k] = cos(s * g);
        drift.sine_over_g[k] = g == 0 ? s : sine / g;
        drift.sine_times_g[k] = g * sine;
    }
    return drift;
}

void drift_apply(const Drift *drift, double *psi_spectrum, double *dpsi_spectrum) {
    for (size_t k = 0; k < drift->parts; k++) {
        double u = psi_spectrum[k], v = dpsi_spectrum[k];
        psi_spectrum[k] = drift->cosine[k] * u + drift->sine_over_g[k] * v;
        dpsi_spectrum[k] = drift->cosine[k] * v - drift->sine_times_g[k] * u;
    }
}

void drift_free(Drift *drift) { free(drift->cosine); }
