/*
 * Examples 1 and 2 of Kropielnicka and Lademann (arXiv 2212.13762), with both schemes:
 *
 *     psi_tt = psi_xx - f(t) x^2 psi on [-10, 10],  from psi = exp(-x^2/2) at rest to t = 1.
 *
 * It prints the error against reference.h as the step is halved, and fails if an order is wrong.
 */
#include <math.h>
#include <time.h>

#include "reference.h"
#include "support.h"

enum { POINTS = 200, FEWEST_STEPS = 20, MOST_STEPS = 160, SCHEME_COUNT = 2, TIMED_RUNS = 20 };
/* The reference's Hermite functions and steps, and those of the run that it is checked by. */
enum { FUNCTIONS = 64, STEPS = 400000, CHECK_FUNCTIONS = 48, CHECK_STEPS = 200000 };
static const double LENGTH = 20;

static const struct {
    const char *name;
    kg3_method method;
    double order;
} SCHEMES[SCHEME_COUNT] = {{"Xi3", KG3_METHOD_XI3, 3}, {"Split4", KG3_METHOD_SPLIT4, 4}};

static double coordinate(int j) {
    return LENGTH * j / POINTS - LENGTH / 2;
}

static kg3_solver *new_problem(const Drive *drive, kg3_method method, void **workspace) {
    kg3_config config;
    check(kg3_config_init(&config, sizeof config));
    config.method = method;
    config.shape[0] = POINTS;
    config.length[0] = LENGTH;
    config.max_terms = MAX_TERMS;
    kg3_solver *solver = new_solver(&config, workspace);

    double well[POINTS];
    uint32_t profile;
    for (int j = 0; j < POINTS; j++) well[j] = -pow(coordinate(j), 2);
    check(kg3_add_profile(solver, well, POINTS, &profile));
    for (int n = 0; n < drive->count; n++)
        check(kg3_add_term(solver, profile, drive->terms[n].omega, drive->terms[n].weight, 0));
    return solver;
}

/* Gives psi at t = 1, and returns the mean seconds that a run took. */
static double solve(kg3_solver *solver, int steps, double psi[POINTS]) {
    double gaussian[POINTS], at_rest[POINTS] = {0};
    for (int j = 0; j < POINTS; j++) gaussian[j] = exp(-pow(coordinate(j), 2) / 2);
    clock_t start = clock();
    for (int run = 0; run < TIMED_RUNS; run++) {
        check(kg3_set_state(solver, 0, gaussian, at_rest, POINTS));
        check(kg3_advance(solver, 1, (uint64_t)steps));
        check(kg3_get_state(solver, NULL, psi, NULL, POINTS));
    }
    return (double)(clock() - start) / CLOCKS_PER_SEC / TIMED_RUNS;
}

static void solve_by_brute_force(const Drive *drive, int functions, int steps, double psi[POINTS]) {
    Expansion expansion = reference_solve(drive, functions, steps);
    for (int j = 0; j < POINTS; j++) psi[j] = reference_at(&expansion, coordinate(j));
}

static double distance(const double a[POINTS], const double b[POINTS]) {
    double sum = 0;
    for (int j = 0; j < POINTS; j++) sum += pow(a[j] - b[j], 2);
    return sqrt(sum * LENGTH / POINTS);
}

/* Prints one table, and returns whether both schemes showed their order over it. */
static int tabulate(const char *title, const Drive *drive) {
    double reference[POINTS], psi[POINTS], first[SCHEME_COUNT] = {0}, last[SCHEME_COUNT] = {0};
    solve_by_brute_force(drive, FUNCTIONS, STEPS, reference);
    solve_by_brute_force(drive, CHECK_FUNCTIONS, CHECK_STEPS, psi);

    void *workspaces[SCHEME_COUNT];
    kg3_solver *solvers[SCHEME_COUNT];
    int32_t simd;
    for (int s = 0; s < SCHEME_COUNT; s++)
        solvers[s] = new_problem(drive, SCHEMES[s].method, &workspaces[s]);
    check(kg3_get_simd(solvers[0], &simd));
    printf("\n%s\nVector path: %s. The reference is good to about %.0e.\n\nsteps", title,
           kg3_simd_name(simd), distance(psi, reference));
    for (int s = 0; s < SCHEME_COUNT; s++) printf(" | %6s error  order  time/ms", SCHEMES[s].name);

    for (int steps = FEWEST_STEPS; steps <= MOST_STEPS; steps *= 2) {
        printf("\n%5d", steps);
        for (int s = 0; s < SCHEME_COUNT; s++) {
            double seconds = solve(solvers[s], steps, psi), error = distance(psi, reference);
            if (steps == FEWEST_STEPS) {
                printf(" | %12.2e %6s %8.3f", error, "", 1e3 * seconds);
                first[s] = error;
            } else {
                printf(" | %12.2e %6.2f %8.3f", error, log2(last[s] / error), 1e3 * seconds);
            }
            last[s] = error;
        }
    }
    printf("\n");

    int is_right = 1;
    for (int s = 0; s < SCHEME_COUNT; s++) {
        double order = log(first[s] / last[s]) / log((double)MOST_STEPS / FEWEST_STEPS);
        is_right &= order > SCHEMES[s].order - 0.3;
        free(workspaces[s]);
    }
    return is_right;
}

int main(void) {
    const Drive one_frequency = {2, {{0, 1}, {1e5, 1}}};
    const Drive six_frequencies = {
        7, {{0, 6}, {1, 1}, {1e1, 1}, {1e2, 1}, {1e3, 1}, {1e4, 1}, {1e5, 1}}};

    printf("kg3 %s: psi_tt = psi_xx - f(t) x^2 psi, on %d points, to t = 1.\n", kg3_version(),
           POINTS);
    printf("Errors are L2 norms against a reference that is computed here without kg3, by %d\n"
           "Runge-Kutta steps on %d Hermite functions, and checked by %d steps on %d.\n",
           STEPS, FUNCTIONS, CHECK_STEPS, CHECK_FUNCTIONS);
    int is_right = tabulate("Example 1: f = 1 + cos(omega t), omega = 1e5", &one_frequency);
    is_right &= tabulate("Example 2: f = sum of 1 + cos(10^n t), n = 0..5", &six_frequencies);
    if (!is_right) fprintf(stderr, "A scheme fell short of its order.\n");
    return is_right ? EXIT_SUCCESS : EXIT_FAILURE;
}
