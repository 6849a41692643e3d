#include "common/problem.h"

#include <math.h>
#include <stdlib.h>

#include "common/host.h"

const Grid PAPER_GRID = {1, {200}, PAPER_LENGTH};

size_t grid_points(Grid grid) {
    size_t points = 1;
    for (int axis = 0; axis < grid.ndim; axis++) points *= (size_t)grid.shape[axis];
    return points;
}

double grid_radius_squared(Grid grid, size_t point) {
    double sum = 0;
    for (int axis = grid.ndim - 1; axis >= 0; axis--) {
        size_t n = (size_t)grid.shape[axis];
        double x = grid.length * ((double)(point % n) / (double)n - 0.5);
        sum += x * x;
        point /= n;
    }
    return sum;
}

int problem_components(const Problem *problem) { return problem->law == TWO_FIELDS ? 2 : 1; }

static Problem unfilled(Grid grid, Law law) {
    size_t n = grid_points(grid) * (law == TWO_FIELDS ? 2 : 1);
    return (Problem){.grid = grid,
                     .law = law,
                     .points = n,
                     .profile = allocate(n, sizeof(double)),
                     .initial = allocate(2 * n, sizeof(double))};
}

static Problem gaussian_in_a_trap(Grid grid) {
    Problem problem = unfilled(grid, LINEAR);
    size_t n = problem.points;
    for (size_t i = 0; i < n; i++) {
        double r2 = grid_radius_squared(grid, i);
        problem.profile[i] = -r2;
        problem.initial[i] = exp(-r2 / 2);
        problem.initial[n + i] = 0;
    }
    return problem;
}

Problem example1(Grid grid, double omega) {
    Problem problem = gaussian_in_a_trap(grid);
    problem_add_term(&problem, 0, 1);
    problem_add_term(&problem, omega, 1);
    return problem;
}

Problem example2(void) {
    enum { DECADES = 6 };
    Problem problem = gaussian_in_a_trap(PAPER_GRID);
    problem_add_term(&problem, 0, DECADES);
    for (int n = 0; n < DECADES; n++) problem_add_term(&problem, pow(10, n), 1);
    return problem;
}

Problem strong_drive(double omega) {
    Problem problem = unfilled((Grid){1, {32}, 2 * PI}, LINEAR);
    size_t n = problem.points;
    for (size_t i = 0; i < n; i++) {
        double x = 2 * PI * (double)i / (double)n - PI;
        problem.profile[i] = 2 + cos(x);
        problem.initial[i] = exp(sin(x));
        problem.initial[n + i] = cos(x);
    }
    problem.steady = 1;
    problem_add_term(&problem, omega, omega);
    return problem;
}

Problem driven_chain(double omega) {
    Problem problem = strong_drive(omega);
    for (size_t i = 0; i < problem.points; i++) problem.initial[i] /= 2;
    problem.law = SINE;
    problem.steady = -1;
    problem.damping = 0.5;
    return problem;
}

Problem breather(void) {
    const double rate = 20, width = 0.8;
    Problem problem = unfilled((Grid){1, {256}, 80 / rate}, SINE);
    size_t n = problem.points;
    for (size_t i = 0; i < n; i++) {
        double x = rate * sqrt(grid_radius_squared(problem.grid, i));
        problem.profile[i] = problem.initial[i] = 0;
        problem.initial[n + i] = rate * 4 * width / cosh(width * x);
    }
    problem.steady = -rate * rate;
    return problem;
}

Problem quartic(Grid grid, Law law) {
    grid.length = 2;
    Problem problem = unfilled(grid, law);
    size_t n = grid_points(grid);
    for (size_t i = 0; i < problem.points; i++) {
        double bump = exp(-20 * grid_radius_squared(grid, i % n));
        problem.profile[i] = problem.initial[problem.points + i] = 0;
        problem.initial[i] = i < n ? 1 + 0.3 * bump : 0.1 + 0.2 * bump;
    }
    problem.steady = -100;
    return problem;
}

void problem_add_term(Problem *problem, double omega, double coefficient) {
    if (problem->term_count == MAX_TERMS) fail("a problem holds at most %d terms", MAX_TERMS);
    problem->terms[problem->term_count++] = (Term){omega, coefficient};
}

void problem_free(Problem *problem) {
    free(problem->profile);
    free(problem->initial);
}

bool problem_is_linear(const Problem *problem) {
    return problem->law == LINEAR && problem->damping == 0;
}

double problem_modulation(const Problem *problem, double t) {
    double sum = 0;
    for (size_t n = 0; n < problem->term_count; n++)
        sum += problem->terms[n].coefficient * cos(problem->terms[n].omega * t);
    return sum;
}

double problem_top_frequency(const Problem *problem) {
    double top = 0;
    for (size_t n = 0; n < problem->term_count; n++) top = fmax(top, problem->terms[n].omega);
    return top;
}

double problem_error(const Problem *problem, const double *state, const double *reference) {
    double sum = 0;
    for (size_t i = 0; i < problem->points; i++) sum += pow(state[i] - reference[i], 2);
    double cell_volume = pow(problem->grid.length, problem->grid.ndim) /
                         (double)grid_points(problem->grid);
    return isfinite(sum) ? sqrt(cell_volume * sum) : INFINITY;
}
