/* Checks on what kg3 is measured against: each method's order, the reference, the race's rule. */
#include <math.h>
#include <stdlib.h>

#include "common/expect.h"
#include "common/host.h"
#include "methods/method.h"
#include "race/sweep.h"

static double error_of(const Method *method, const Run *run, const double *reference) {
    double *state = method_solution(method, run);
    double error = problem_error(run->problem, state, reference);
    free(state);
    return error;
}

/* Example 1 starts at rest, which would hide any mistake in how a method starts psi'. */
static Problem moving_example1(double omega) {
    Problem problem = example1(PAPER_GRID, omega);
    for (size_t i = 0; i < problem.points; i++)
        problem.initial[problem.points + i] = (1 + problem.profile[i]) * problem.initial[i];
    return problem;
}

/* Each starts from steps at which it is stable and, two halvings later, above round-off. The peers'
 * high orders leave little room between the two, hence their slack. */
typedef struct {
    const Method *method;
    long steps;
    double order, slack;
} Order;

static void test_orders(const char *quantity, Problem problem, const Order *cases, size_t count) {
    Fourier fourier = fourier_plan(&problem);
    double *reference = method_solution(&GSL_RK8PD, &(Run){&problem, &fourier, 500, 0});
    for (const Order *c = cases; c < cases + count; c++) {
        double coarse = error_of(c->method, &(Run){&problem, &fourier, c->steps, 0}, reference);
        double fine = error_of(c->method, &(Run){&problem, &fourier, 4 * c->steps, 0}, reference);
        expect_within(c->method->name, quantity, log2(coarse / fine) / 2, c->order - c->slack,
                      c->order + c->slack);
    }
    free(reference);
    fourier_free(&fourier);
    problem_free(&problem);
}

static void test_orders_in_h(void) {
    static const Order LINEAR_CASES[] = {
        {&RK2, 200, 2, 0.1},           {&RK4, 100, 4, 0.1},
        {&MAGNUS4, 40, 4, 0.1},        {&MAGNUS6, 20, 6, 0.1},
        {&XI3_GAUSS4, 400, 3, 0.1},    {&XI3_GAUSS6, 400, 3, 0.1},
        {&XI3_GAUSS8, 400, 3, 0.1},    {&LEAPFROG, 200, 2, 0.1},
        {&NYSTROM6, 20, 6, 0.1},       {&NYSTROM6_EXACT_DRIFT, 20, 6, 0.1},
        {&GSL_RK8PD, 12, 8, 0.8},      {&ARKODE_FEHLBERG8, 12, 8, 0.8},
        {&ARKODE_VERNER6, 20, 6, 0.8}, {&ARKODE_DORMAND_PRINCE5, 50, 5, 0.8},
    };
    /* GSL and ARKODE see a problem only through run_slope, for which RK4 stands here. */
    static const Order CHAIN_CASES[] = {{&RK4, 200, 4, 0.1},
                                        {&LEAPFROG, 200, 2, 0.1},
                                        {&NYSTROM6, 20, 6, 0.1},
                                        {&NYSTROM6_EXACT_DRIFT, 20, 6, 0.1}};
    test_orders("the order in h", moving_example1(25), LINEAR_CASES, COUNT(LINEAR_CASES));
    test_orders("the order in h on the driven chain", driven_chain(25), CHAIN_CASES,
                COUNT(CHAIN_CASES));
}

/* Every omega ends at the phase 1, where neither the cosine nor the sine term vanishes. */
static void test_order_in_omega(const Fourier *fourier) {
    double omegas[] = {(2 * PI * 8 + 1) / END_TIME, (2 * PI * 32 + 1) / END_TIME}, errors[2];
    for (int i = 0; i < 2; i++) {
        Problem problem = moving_example1(omegas[i]);
        double *reference = reference_solution(&problem, fourier);
        errors[i] = error_of(&ASYMPTOTIC3, &(Run){&problem, fourier, 500, 0}, reference);
        free(reference);
        problem_free(&problem);
    }
    expect_within(ASYMPTOTIC3.name, "the order of the remainder in 1/ω",
                  log(errors[0] / errors[1]) / log(omegas[1] / omegas[0]), 3.8, 4.2);
}

/* Where omega is resolved, both rules leave errors of one size: this ties the variants to kg3. */
static void test_gauss_variants_are_xi3(const Fourier *fourier) {
    Problem problem = moving_example1(25);
    Run run = {&problem, fourier, 1600, 0};
    double *reference = reference_solution(&problem, fourier);
    expect_within(XI3_GAUSS8.name, "its error over kg3's",
                  error_of(&XI3_GAUSS8, &run, reference) / error_of(&XI3, &run, reference), 0.5, 2);
    free(reference);
    problem_free(&problem);
}

static void test_reference(const char *name, Problem problem, const Method *judge, double bound) {
    Fourier fourier = fourier_plan(&problem);
    double *reference = reference_solution(&problem, &fourier);
    Run run = {&problem, &fourier, reference_steps(&problem), 0};
    char quantity[96];
    snprintf(quantity, sizeof quantity, "the reference's distance from %s", judge->name);
    expect_within(name, quantity, error_of(judge, &run, reference), 0, bound);
    free(reference);
    fourier_free(&fourier);
    problem_free(&problem);
}

/* The race hands a Run's time limit and tolerance to each peer through its own interface. */
static void test_peers_obey_the_run(const Fourier *fourier) {
    static const Method *const CONTROLLED[] = {&GSL_RK8PD, &ARKODE_FEHLBERG8, &ARKODE_VERNER6,
                                               &ARKODE_DORMAND_PRINCE5};
    static const Method *const STOPPED[] = {&LEAPFROG, &NYSTROM6_EXACT_DRIFT, &GSL_RK8PD,
                                            &ARKODE_FEHLBERG8};
    Problem problem = moving_example1(25);
    double *reference = reference_solution(&problem, fourier);
    for (size_t i = 0; i < COUNT(CONTROLLED); i++)
        expect_within(CONTROLLED[i]->name, "the error at tolerance 1e-9",
                      error_of(CONTROLLED[i], &(Run){&problem, fourier, 0, 1e-9}, reference), 0,
                      1e-7);
    for (size_t i = 0; i < COUNT(STOPPED); i++) {
        Run endless = {&problem, fourier, 1000000000, 0};
        expect_within(STOPPED[i]->name, "'finished' after a time limit",
                      method_measure(STOPPED[i], &endless, reference, 0.05).finished, 0, 0);
    }
    free(reference);
    problem_free(&problem);
}

static void test_a_lucky_step_does_not_count(void) {
    Sweep sweep = {5,
                   {{{.steps = 10}, {1e-9, 1, true}},
                    {{.steps = 20}, {1e-3, 2, true}},
                    {{.steps = 40}, {1e-7, 4, true}},
                    {{.steps = 80}, {1e-8, 8, true}},
                    {{.steps = 160}, {INFINITY, 10, false}}}};
    expect_within("The race", "the step count that reaches 1e-6",
                  (double)sweep_best(&sweep, 1e-6)->run.steps, 40, 40);
    expect_within("The race", "'reached' for an error met only by luck",
                  sweep_best(&sweep, 2e-9) != NULL, 0, 0);
}

int main(void) {
    Fourier fourier =
        fourier_plan(&(Problem){.grid = PAPER_GRID, .points = grid_points(PAPER_GRID)});
    test_orders_in_h();
    test_order_in_omega(&fourier);
    test_gauss_variants_are_xi3(&fourier);
    test_reference("Example 1, ω = 10", example1(PAPER_GRID, 10), &GSL_RK8PD, 1e-12);
    test_reference("Example 1, ω = 500", example1(PAPER_GRID, 500), &GSL_RK8PD, 1e-12);
    test_reference("Example 2", example2(), &GSL_RK8PD, 1e-12);
    /* A strong drive turns the rounding of t into errors of a few times 1e-11. */
    test_reference("The strong drive", strong_drive(1e4), &NYSTROM6_EXACT_DRIFT, 1e-10);
    test_reference("The driven chain", driven_chain(1e4), &NYSTROM6_EXACT_DRIFT, 1e-10);
    test_reference("The breather", breather(), &NYSTROM6_EXACT_DRIFT, 1e-11);
    test_reference("Two fields", quartic((Grid){2, {16, 16}, 0}, TWO_FIELDS), &SPLIT4, 1e-7);
    test_peers_obey_the_run(&fourier);
    test_a_lucky_step_does_not_count();
    fourier_free(&fourier);
    return expectations_status();
}
