/* The experiments of docs/paper.md, each written as a CSV file for plot.py. */
#include <math.h>
#include <stdlib.h>

#include "common/host.h"
#include "methods/method.h"

static const Method *const QUADRATURES[] = {&XI3_GAUSS4, &XI3_GAUSS6, &XI3_GAUSS8,
                                            &XI3,        &SPLIT4,     NULL};
static const Method *const RIVALS[] = {&RK2, &RK4, &MAGNUS4, &ASYMPTOTIC3, &XI3, &SPLIT4, NULL};
static const Method *const SCHEMES[] = {&XI3, &SPLIT4, NULL};

static const char CONVERGENCE_COLUMNS[] = "problem,method,steps,error,seconds";

/* From 10 steps up, two runs an octave, until the step resolves the top frequency. */
static void converge(FILE *csv, const char *title, const Problem *problem, const Fourier *fourier,
                     const Method *const *methods) {
    double *reference = reference_solution(problem, fourier);
    double most_steps = fmax(5120, 1.7 * END_TIME * problem_top_frequency(problem));
    for (; *methods; methods++) {
        for (int k = 0; 10 * pow(2, k / 2.0) <= most_steps; k++) {
            Run run = {problem, fourier, lround(10 * pow(2, k / 2.0)), 0};
            Result result = method_measure(*methods, &run, reference, 0);
            fprintf(csv, "\"%s\",%s,%ld,%.3e,%.3e\n", title, (*methods)->name, run.steps,
                    result.error, result.seconds);
        }
    }
    free(reference);
}

static void on_example1(const char *directory, const char *name, const Fourier *fourier,
                        const double omegas[3], const Method *const *methods) {
    FILE *csv = csv_create(directory, name, CONVERGENCE_COLUMNS);
    for (int i = 0; i < 3; i++) {
        char title[64];
        snprintf(title, sizeof title, "Example 1, ω = %g", omegas[i]);
        Problem problem = example1(PAPER_GRID, omegas[i]);
        converge(csv, title, &problem, fourier, methods);
        problem_free(&problem);
    }
    csv_close(csv);
}

static void on_example2(const char *directory, const Fourier *fourier) {
    FILE *csv = csv_create(directory, "example2", CONVERGENCE_COLUMNS);
    Problem problem = example2();
    converge(csv, "Example 2", &problem, fourier, RIVALS);
    problem_free(&problem);
    csv_close(csv);
}

/* Steps and frequencies both go by octaves, so every h meets omega h = pi, 2 pi, 4 pi and so on. */
static void over_omega(const char *directory, const Fourier *fourier) {
    enum { PER_OCTAVE = 6 };
    FILE *csv = csv_create(directory, "omega", "omega,method,steps,error");
    for (int k = -5 * PER_OCTAVE; k <= 12 * PER_OCTAVE; k++) {
        double omega = 10 * PI * pow(2, (double)k / PER_OCTAVE);
        Problem problem = example1(PAPER_GRID, omega);
        double *reference = reference_solution(&problem, fourier);
        for (const Method *const *method = SCHEMES; *method; method++) {
            for (long steps = 10; steps <= 160; steps *= 2) {
                double *state = method_solution(*method, &(Run){&problem, fourier, steps, 0});
                fprintf(csv, "%.6g,%s,%ld,%.3e\n", omega, (*method)->name, steps,
                        problem_error(&problem, state, reference));
                free(state);
            }
        }
        free(reference);
        problem_free(&problem);
    }
    csv_close(csv);
}

/* The paper's grid already resolves the solution, so finer grids are judged on its points. */
static void over_grids(const char *directory, const Fourier *fourier) {
    const double omega = 1e3;
    const long steps = 20;
    FILE *csv = csv_create(directory, "grid", "points,method,steps,error");
    Problem coarse = example1(PAPER_GRID, omega);
    double *reference = reference_solution(&coarse, fourier);
    for (int refinement = 1; refinement <= 256; refinement *= 2) {
        Problem fine = example1((Grid){1, {refinement * PAPER_GRID.shape[0]}, PAPER_LENGTH}, omega);
        for (const Method *const *method = SCHEMES; *method; method++) {
            double *state = method_solution(*method, &(Run){&fine, NULL, steps, 0});
            for (size_t i = 0; i < coarse.points; i++) state[i] = state[i * (size_t)refinement];
            fprintf(csv, "%zu,%s,%ld,%.3e\n", fine.points, (*method)->name, steps,
                    problem_error(&coarse, state, reference));
            free(state);
        }
        problem_free(&fine);
    }
    free(reference);
    problem_free(&coarse);
    csv_close(csv);
}

int main(int argc, char **argv) {
    if (argc != 2) fail("usage: figures CSV_DIRECTORY");
    const char *directory = argv[1];
    Fourier fourier =
        fourier_plan(&(Problem){.grid = PAPER_GRID, .points = grid_points(PAPER_GRID)});
    on_example1(directory, "quadrature", &fourier, (double[]){1e3, 1e4, 1e5}, QUADRATURES);
    on_example1(directory, "example1", &fourier, (double[]){10, 500, 1500}, RIVALS);
    on_example2(directory, &fourier);
    over_omega(directory, &fourier);
    over_grids(directory, &fourier);
    fourier_free(&fourier);
    return EXIT_SUCCESS;
}
