/* The step benchmark's tables. Each prints Markdown, in which bold marks a missed goal. */
#ifndef SECTIONS_H
#define SECTIONS_H

#include "step/workload.h"

/* beside_fftw.c */
void fftw_heading(const Precision *precision);
void fftw_row(const Precision *precision, const char *shape);
void beside_fftw(void), beside_fftwf(void);

/* inputs.c */
void scaling(void), frequencies(void), new_h(void), subnormals(void);

/* features.c */
void outputs(void), split6(void), uniform(void), laws(void), components(void), edges(void);

/* threads.c */
void threads(void), tasks(void);

#endif
