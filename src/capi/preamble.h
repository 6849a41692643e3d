/*
 * kg3 integrates  psi_tt = c^2 Laplacian(psi) - m0^2 psi + m(x, t) psi,  where m is a sum of terms
 * that may oscillate at any frequency, with steps that ignore those frequencies. A term may
 * multiply another law than psi, and the field may be damped and have several components.
 *
 * - Calls return a kg3_status: KG3_OK, a negative kg3_error, or a positive kg3_warning.
 * - A refused call changes nothing. A failed step leaves the last good state and time.
 * - The caller owns all memory. A solver lives in its workspace, which must stay where it is;
 *   there is nothing to free. Solvers share no state, and each serves one thread at a time.
 * - Arrays are in C order, the last axis fastest, and `len` counts their elements. Inputs are
 *   copied.
 * - A `size` is the sizeof the struct beside it, which lets later releases add fields.
 * - A callback that returns nonzero stops the step, with the state as it was before it. Only an
 *   observer may call the solver that is running it. A callback may leave by longjmp, which
 *   kg3_recover must follow. It must catch its own C++ exceptions.
 * - kg3f_ is single precision. Times, steps, frequencies and coefficients stay double.
 */

#define KG3_VERSION_MAJOR @MAJOR@
#define KG3_VERSION_MINOR @MINOR@
#define KG3_VERSION_PATCH @PATCH@

/** The status of a call that did its work and has nothing to add. */
#define KG3_OK 0

/**
 * A constant that is at least kg3_workspace_size for one axis of `points` points, with Split4 or
 * Xi3, any boundary and vector path, and no field terms, damping, threads or uniform profiles:
 *
 *     static unsigned char workspace[KG3_WORKSPACE_BOUND(200, 1, 2)];
 */
#define KG3_WORKSPACE_BOUND(points, profiles, terms) \
  KG3_WORKSPACE_BOUND_FOR(points, 1, 1, profiles, terms, 0, 1, 1)
#define KG3F_WORKSPACE_BOUND(points, profiles, terms) \
  KG3F_WORKSPACE_BOUND_FOR(points, 1, 1, profiles, terms, 0, 1, 1)

/**
 * The same for any grid, with 1 for the axes that it lacks. It is tighter where `walls` (any
 * boundary is not periodic) or `error_control` is 0. It does not cover a host operator.
 */
#define KG3_WORKSPACE_BOUND_FOR(nx, ny, nz, profiles, terms, fields, walls, error_control) \
  KG3_BOUND_(8, nx, ny, nz, profiles, terms, fields, walls, error_control, 0, 0, 1, 0)
#define KG3F_WORKSPACE_BOUND_FOR(nx, ny, nz, profiles, terms, fields, walls, error_control) \
  KG3_BOUND_(4, nx, ny, nz, profiles, terms, fields, walls, error_control, 0, 0, 1, 0)

/**
 * The same for any method, with damping if `damped` is nonzero, and with config.threads and
 * config.max_uniform_profiles.
 */
#define KG3_WORKSPACE_BOUND_WITH(nx, ny, nz, profiles, terms, fields, walls, error_control, \
                                 method, damped, threads, uniform_profiles) \
  KG3_BOUND_(8, nx, ny, nz, profiles, terms, fields, walls, error_control, (method) == 3, \
             damped, threads, uniform_profiles)
#define KG3F_WORKSPACE_BOUND_WITH(nx, ny, nz, profiles, terms, fields, walls, error_control, \
                                  method, damped, threads, uniform_profiles) \
  KG3_BOUND_(4, nx, ny, nz, profiles, terms, fields, walls, error_control, (method) == 3, \
             damped, threads, uniform_profiles)

/**
 * One of those bounds, widened for config.components and config.max_monomials. In any bound,
 * config.background counts as three profiles and a term, and config.absorber as five profiles.
 */
#define KG3_WORKSPACE_BOUND_COUPLED(bound, components, monomials) \
  ((bound) * ((components) > 1 ? (components) : 1) + 24ULL * (monomials))

/* The parts of those bounds. Names that end in an underscore may change in any release. */
#if defined(__x86_64__) || defined(_M_X64)
#define KG3_LANES_(scalar) (64ULL / (scalar))
#elif defined(__aarch64__) || defined(_M_ARM64)
#define KG3_LANES_(scalar) (16ULL / (scalar))
#else
#define KG3_LANES_(scalar) 1ULL
#endif
#define KG3_ODD_PART_(n) ((n) / ((n) & (0ULL - (n))))
#define KG3_IS_SMOOTH_(n) (1594323ULL * 1953125ULL * 823543ULL % KG3_ODD_PART_(n) == 0)
#define KG3_LINE_(n, lanes, arrays) \
  (((n) + (n) / 8 + (lanes) * (lanes) * (KG3_ODD_PART_(n) == 1 ? 20 : 48)) * \
   (KG3_IS_SMOOTH_(n) ? (arrays) : 2 * (arrays) + 16))
#define KG3_PADDED_(n, lanes) ((n) > 1 ? (n) + 2 * (lanes) : 1)
#define KG3_GRID_(nx, ny, nz, lanes, arrays) \
  (((nx) > 1) + ((ny) > 1) + ((nz) > 1) < 2 \
       ? KG3_LINE_(1ULL * (nx) * (ny) * (nz), lanes, arrays) \
       : KG3_PADDED_(nx, lanes) * KG3_PADDED_(ny, lanes) * KG3_PADDED_(nz, lanes) * (arrays) + \
             80 * (lanes) * (0ULL + (nx) + (ny) + (nz)))
#define KG3_SHAPES_(profiles, fields) ((profiles) + 11ULL * (fields))
#define KG3_RECORDS_(shapes) (32 * (shapes) * ((shapes) + 4))
#define KG3_CUBE_(n) (1ULL * (n) * (n) * (n))
#define KG3_VARYING_(profiles) ((profiles) < 8 ? 0ULL + (profiles) : 8ULL)
#define KG3_PRODUCTS_(n) (3 + (n) * ((n) + 1) / 2)
#define KG3_ARRAYS_(profiles, fields, walls, control, split6, damped, threads) \
  (10 + !!(control) + 3 * !!(walls) + KG3_SHAPES_(profiles, fields) + \
   (split6) * KG3_PRODUCTS_(KG3_VARYING_(profiles)) + !!(damped) * (2 + 2 * !!(walls)) + \
   4 * ((threads) > 1))
#define KG3_BOUND_(scalar, nx, ny, nz, profiles, terms, fields, walls, control, split6, damped, \
                   threads, uniform) \
  ((scalar) * KG3_GRID_(nx, ny, nz, KG3_LANES_(scalar), \
                        KG3_ARRAYS_(profiles, fields, walls, control, split6, damped, threads)) + \
   32ULL * (1 + !!(control)) * (terms) * ((terms) + 2) + \
   (320ULL + 12 * sizeof(size_t)) * (terms) + 512ULL * (fields) + \
   KG3_RECORDS_(KG3_SHAPES_(profiles, fields) + (uniform)) + 64ULL * (uniform) + \
   (split6) * (64 * KG3_CUBE_(KG3_VARYING_(profiles) + 3) + 640ULL * (terms)) + \
   49152ULL * ((threads) > 1) + 320 * sizeof(size_t))
