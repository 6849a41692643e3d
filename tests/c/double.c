/* The suite in double precision. */
#include <float.h>

typedef double real;
#define KG3(name) kg3_##name
#define EPSILON DBL_EPSILON
#define REAL_MIN DBL_MIN
#define REAL_MAX DBL_MAX
#define RUN_SUITE run_double

#include "suite/all.h"
