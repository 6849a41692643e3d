#include "race/contest.h"

#include <math.h>
#include <stdlib.h>

const double ERRORS[] = {1e-4, 1e-6, 1e-8, 1e-10};

const Entrant ENTRANTS[] = {
    {&SPLIT6, KG3_EQUAL},
    {&SPLIT6, KG3_CONTROLLED},
    {&SPLIT4, KG3_EQUAL},
    {&SPLIT4, KG3_CONTROLLED},
    {&XI3, KG3_EQUAL},
    {&LEAPFROG, PEERS_EQUAL},
    {&NYSTROM6, PEERS_EQUAL},
    {&NYSTROM6_EXACT_DRIFT, PEERS_EQUAL},
    {&GSL_RK8PD, PEERS_EQUAL},
    {&GSL_RK8PD, PEERS_CONTROLLED},
    {&ARKODE_FEHLBERG8, PEERS_EQUAL},
    {&ARKODE_FEHLBERG8, PEERS_CONTROLLED},
    {&ARKODE_VERNER6, PEERS_EQUAL},
    {&ARKODE_VERNER6, PEERS_CONTROLLED},
    {&ARKODE_DORMAND_PRINCE5, PEERS_EQUAL},
    {&ARKODE_DORMAND_PRINCE5, PEERS_CONTROLLED},
};

static Problem omega10(void) { return example1(PAPER_GRID, 10); }
static Problem omega1e3(void) { return example1(PAPER_GRID, 1e3); }
static Problem omega1e5(void) { return example1(PAPER_GRID, 1e5); }
static Problem cube(void) { return example1((Grid){3, {64, 64, 64}, PAPER_LENGTH}, 100); }
static Problem strong(void) { return strong_drive(1e4); }
static Problem chain(void) { return driven_chain(1e4); }
static Problem two_fields(void) { return quartic((Grid){3, {32, 32, 32}, 0}, TWO_FIELDS); }

const Contest CONTESTS[] = {
    {"omega10", "Example 1, ω = 10", omega10, 1, 4, {0, 0, 2.5, 2.5}, {0}},
    {"omega1e3", "Example 1, ω = 1e3", omega1e3, 1, 4, {0, 0, 60, 0}, {0, 0, 100, 0}},
    {"omega1e5", "Example 1, ω = 1e5", omega1e5, 1, 4, {0, 0, 350, 0}, {0, 0, 5000, 0}},
    {"example2", "Example 2", example2, 1, 4, {0, 0, 120, 0}, {0, 0, 1000, 0}},
    {"cube", "Example 1 on 64³, ω = 100", cube, 2.5, 2, {0, 0, 8, 0}, {0}},
    {"strong", "Strong drive, ω = 1e4", strong, 0.2, 4, {0, 100, 0, 0}, {0}},
    {"chain", "Driven chain, ω = 1e4", chain, 0.2, 4, {0, 100, 0, 0}, {0}},
    {"breather", "Breather, undriven", breather, 0.2, 4, {0}, {0}},
    {"two-fields", "Two fields on 32³, undriven", two_fields, 2, 2, {0}, {0}},
};

Control control_of(size_t entrant) {
    return ENTRANTS[entrant].team & (KG3_EQUAL | PEERS_EQUAL) ? EQUAL_STEPS : ERROR_CONTROL;
}

const char *control_name(size_t entrant) {
    return control_of(entrant) == EQUAL_STEPS ? "equal steps" : "error control";
}

static bool can_solve(const Method *method, const Problem *problem) {
    return problem_is_linear(problem) || (method != &XI3 && method != &SPLIT6);
}

/* A busy spell can outlast a sweep, so the short runs that decide are timed again and again. */
static void retime_deciding_runs(Sweep *sweeps, Team teams, const Course *course) {
    const double short_run = 0.02;
    for (size_t entrant = 0; entrant < ENTRANT_COUNT; entrant++) {
        if (!(ENTRANTS[entrant].team & teams)) continue;
        for (size_t e = 0; e < ERROR_COUNT; e++) {
            Attempt *first = sweep_coarsest(&sweeps[entrant], ERRORS[e]);
            if (!first || first->result.seconds > short_run) continue;
            Result again =
                method_measure(ENTRANTS[entrant].method, &first->run, course->reference, 0);
            first->result.seconds = fmin(first->result.seconds, again.seconds);
        }
    }
}

void contest_run(const Contest *contest, Team teams, Sweep sweeps[ENTRANT_COUNT]) {
    Problem problem = contest->problem();
    Fourier fourier = fourier_plan(&problem);
    double *reference = reference_solution(&problem, &fourier);
    Course course = {.problem = &problem,
                     .fourier = &fourier,
                     .reference = reference,
                     .finest_error = ERRORS[ERROR_COUNT - 1],
                     .time_limit = contest->time_limit,
                     .runs_per_octave = contest->runs_per_octave};
    for (size_t entrant = 0; entrant < ENTRANT_COUNT; entrant++) {
        const Method *method = ENTRANTS[entrant].method;
        if (!(ENTRANTS[entrant].team & teams) || !can_solve(method, &problem)) continue;
        sweep_run(&sweeps[entrant], method, control_of(entrant), &course);
        if (entrant % 2 == 0) retime_deciding_runs(sweeps, teams, &course);
    }
    retime_deciding_runs(sweeps, teams, &course);
    free(reference);
    fourier_free(&fourier);
    problem_free(&problem);
}
