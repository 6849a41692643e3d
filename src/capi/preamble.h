/*
 * kg3 integrates  psi_tt = c^2 Laplacian(psi) - m0^2 psi + m(x, t) psi,  where m is a sum of terms
 * that may oscillate at any frequency, with steps that ignore those frequencies.
 *
 * - Calls return a kg3_status: KG3_OK, a negative kg3_error, or a positive kg3_warning.
 * - A refused call changes nothing. A failed step leaves the last good state and time.
 * - The caller owns all memory. A solver lives in its workspace, which must stay where it is;
 *   there is nothing to free. Solvers share no state, and each serves one thread at a time.
 * - Arrays are in C order, the last axis fastest, and `len` counts their elements. Inputs are
 *   copied.
 * - A `size` is the sizeof the struct beside it, which lets later releases add fields.
 * - A callback that returns nonzero stops the step, with the state as it was before it. Only an
 *   observer may call the solver that is running it.
 * - kg3f_ is single precision. Times, steps, frequencies and coefficients stay double.
 */

#define KG3_VERSION_MAJOR @MAJOR@
#define KG3_VERSION_MINOR @MINOR@
#define KG3_VERSION_PATCH @PATCH@

/** The status of a call that did its work and has nothing to add. */
#define KG3_OK 0
