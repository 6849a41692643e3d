/* Debian compiles SUNDIALS without optimisation, and its vector loops then take most of a step.
 * This is its serial vector with the loops that ERKStep runs at every step compiled here. */
#ifndef ARKODE_VECTOR_H
#define ARKODE_VECTOR_H

#include <nvector/nvector_serial.h>

N_Vector arkode_vector_wrap(double *values, size_t count, SUNContext context);

#endif
