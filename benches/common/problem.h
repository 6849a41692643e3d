/* The problems that are measured:
 *
 *     psi_tt + gamma psi_t = Laplacian psi + (a + b(x) f(t)) law(psi),
 *     f(t) = sum of c_n cos(omega_n t),
 *
 * on a periodic box about the origin, for t from 0 to 1. A state is psi followed by psi'. */
#ifndef PROBLEM_H
#define PROBLEM_H

#include <stdbool.h>
#include <stddef.h>

#define PAPER_LENGTH 20.0
#define END_TIME 1.0

enum { MAX_AXES = 3, MAX_TERMS = 32 };

/* C order: the last axis is the fastest. */
typedef struct {
    int ndim;
    int shape[MAX_AXES];
    double length; /* of every axis */
} Grid;

typedef struct {
    double omega, coefficient;
} Term;

/* TWO_FIELDS is the gradient of phi^4/4 + phi^2 chi^2. It and CUBE have no terms. */
typedef enum { LINEAR, SINE, CUBE, TWO_FIELDS } Law;

typedef struct {
    Grid grid;
    size_t points; /* the values in psi: those of the grid, for each component */
    Law law;
    double damping;  /* gamma */
    double steady;   /* a */
    double *profile; /* b */
    double *initial; /* the state at t = 0 */
    size_t term_count;
    Term terms[MAX_TERMS];
} Problem;

/* The paper's 200 points. */
extern const Grid PAPER_GRID;

size_t grid_points(Grid grid);
double grid_radius_squared(Grid grid, size_t point);

/* Example 1: m = -(1 + cos omega t) |x|^2, and psi starts at rest as exp(-|x|^2 / 2). */
Problem example1(Grid grid, double omega);
/* Example 2: the masses of Example 1 summed over omega = 1, 10, ..., 1e5. */
Problem example2(void);
/* A mass whose amplitude grows with its frequency: m = 1 + omega (2 + cos x) cos omega t, on 32
 * points in [-pi, pi), from psi = exp(sin x) and psi' = cos x. */
Problem strong_drive(double omega);
/* A chain of Kapitza's pendula: the same drive on sin psi, with a = -1, gamma = 1/2 and half the
 * initial psi. */
Problem driven_chain(double omega);
/* The sine-Gordon breather of frequency 0.6 on 256 points, for 20 units of its own time. */
Problem breather(void);
/* A large phi and a small chi under a = -100, or with CUBE phi alone, in a box of side 2. */
Problem quartic(Grid grid, Law law);
void problem_add_term(Problem *problem, double omega, double coefficient);
void problem_free(Problem *problem);

/* With the linear law and no damping. */
bool problem_is_linear(const Problem *problem);
int problem_components(const Problem *problem);
/* f(t) */
double problem_modulation(const Problem *problem, double t);
double problem_top_frequency(const Problem *problem);
/* The l2 distance in psi, sqrt(cell volume * sum of squares); infinite if psi is not finite. */
double problem_error(const Problem *problem, const double *state, const double *reference);

#endif
