/* Time to a given error: kg3 against GSL, ARKODE and leapfrog. README.md gives the rules. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/host.h"
#include "race/sweep.h"

static const char USAGE[] = "usage: race CSV_DIRECTORY [omega10 omega1e3 omega1e5 example2 cube]";

static const double ERRORS[] = {1e-4, 1e-6, 1e-8, 1e-10};
static const double TARGET_ERROR = 1e-8;

/* Bits, so that a speed-up can be taken between any two sets of entrants. */
typedef enum {
    KG3_EQUAL = 1,
    KG3_CONTROLLED = 2,
    PEERS_EQUAL = 4,
    PEERS_CONTROLLED = 8,
    ALL_KG3 = KG3_EQUAL | KG3_CONTROLLED,
    ALL_PEERS = PEERS_EQUAL | PEERS_CONTROLLED
} Team;

static const struct {
    const Method *method;
    Team team;
} ENTRANTS[] = {
    {&SPLIT4, KG3_EQUAL},
    {&SPLIT4, KG3_CONTROLLED},
    {&XI3, KG3_EQUAL},
    {&LEAPFROG, PEERS_EQUAL},
    {&GSL_RK8PD, PEERS_EQUAL},
    {&GSL_RK8PD, PEERS_CONTROLLED},
    {&ARKODE_FEHLBERG8, PEERS_EQUAL},
    {&ARKODE_FEHLBERG8, PEERS_CONTROLLED},
    {&ARKODE_VERNER6, PEERS_EQUAL},
    {&ARKODE_VERNER6, PEERS_CONTROLLED},
    {&ARKODE_DORMAND_PRINCE5, PEERS_EQUAL},
    {&ARKODE_DORMAND_PRINCE5, PEERS_CONTROLLED},
};

enum { ENTRANT_COUNT = COUNT(ENTRANTS), ERROR_COUNT = COUNT(ERRORS) };

static Problem omega10(void) { return example1(PAPER_GRID, 10); }
static Problem omega1e3(void) { return example1(PAPER_GRID, 1e3); }
static Problem omega1e5(void) { return example1(PAPER_GRID, 1e5); }
static Problem cube(void) { return example1((Grid){3, {64, 64, 64}}, 100); }

typedef struct {
    const char *key, *title;
    Problem (*problem)(void);
    double time_limit;
    int runs_per_octave;
    double target_over_peers, target_over_controlled; /* at TARGET_ERROR; zero for none */
} Contest;

static const Contest CONTESTS[] = {
    {"omega10", "Example 1, ω = 10", omega10, 1, 4, 2, 0},
    {"omega1e3", "Example 1, ω = 1e3", omega1e3, 1, 4, 50, 100},
    {"omega1e5", "Example 1, ω = 1e5", omega1e5, 1.5, 4, 250, 5000},
    {"example2", "Example 2", example2, 1.5, 4, 60, 1000},
    {"cube", "Example 1 on 64³, ω = 100", cube, 4, 2, 0, 0},
};

static Control control_of(size_t entrant) {
    return ENTRANTS[entrant].team & (KG3_EQUAL | PEERS_EQUAL) ? EQUAL_STEPS : ERROR_CONTROL;
}

static const char *control_name(size_t entrant) {
    return control_of(entrant) == EQUAL_STEPS ? "equal steps" : "error control";
}

/* ---- Measuring ---- */

/* A busy spell can outlast a sweep, so the short runs that decide are timed again and again. */
static void retime_deciding_runs(Sweep *sweeps, size_t count, const Course *course) {
    const double short_run = 0.05;
    for (size_t entrant = 0; entrant < count; entrant++) {
        for (size_t e = 0; e < ERROR_COUNT; e++) {
            Attempt *first = sweep_coarsest(&sweeps[entrant], ERRORS[e]);
            if (!first || first->result.seconds > short_run) continue;
            Result again =
                method_measure(ENTRANTS[entrant].method, &first->run, course->reference, 0);
            first->result.seconds = fmin(first->result.seconds, again.seconds);
        }
    }
}

static void run_contest(const Contest *contest, Sweep *sweeps) {
    Problem problem = contest->problem();
    Fourier fourier = fourier_plan(problem.grid);
    double *reference = reference_solution(&problem, &fourier);
    Course course = {.problem = &problem,
                     .fourier = &fourier,
                     .reference = reference,
                     .finest_error = ERRORS[ERROR_COUNT - 1],
                     .time_limit = contest->time_limit,
                     .runs_per_octave = contest->runs_per_octave};
    for (size_t entrant = 0; entrant < ENTRANT_COUNT; entrant++) {
        sweep_run(&sweeps[entrant], ENTRANTS[entrant].method, control_of(entrant), &course);
        retime_deciding_runs(sweeps, entrant + 1, &course);
    }
    retime_deciding_runs(sweeps, ENTRANT_COUNT, &course);
    free(reference);
    fourier_free(&fourier);
    problem_free(&problem);
}

/* ---- Reporting ---- */

/* Three significant digits, and never an exponent. */
static void print_number(double value) {
    printf("%.*f", (int)fmax(0, 2 - floor(log10(value))), value);
}

static void print_times(const Contest *contest, Sweep *sweeps) {
    printf("\n### %s\n\nMilliseconds to reach each error, with the steps or the tolerance.\n\n"
           "| method |",
           contest->title);
    for (size_t e = 0; e < ERROR_COUNT; e++) printf(" 1e%.0f |", log10(ERRORS[e]));
    printf("\n|---|");
    for (size_t e = 0; e < ERROR_COUNT; e++) printf("--:|");

    for (size_t entrant = 0; entrant < ENTRANT_COUNT; entrant++) {
        printf("\n| %s, %s |", ENTRANTS[entrant].method->name, control_name(entrant));
        for (size_t e = 0; e < ERROR_COUNT; e++) {
            const Attempt *best = sweep_best(&sweeps[entrant], ERRORS[e]);
            printf(" ");
            if (best) print_number(1e3 * best->result.seconds);
            if (best && best->run.steps)
                printf(" (%ld) |", best->run.steps);
            else if (best)
                printf(" (%.0e) |", best->run.tolerance);
            else if (sweep_ran_out_of_time(&sweeps[entrant]))
                printf("unfinished at %g |", 1e3 * contest->time_limit);
            else
                printf("not reached |");
        }
    }
    printf("\n");
}

typedef struct {
    double seconds;     /* the time limit if no member reached the error: a lower bound */
    const char *winner; /* NULL then */
} Standing;

static Standing standing(const Contest *contest, Sweep *sweeps, Team team, double error) {
    Standing fastest = {contest->time_limit, NULL};
    for (size_t entrant = 0; entrant < ENTRANT_COUNT; entrant++) {
        const Attempt *best = sweep_best(&sweeps[entrant], error);
        if (ENTRANTS[entrant].team & team && best && best->result.seconds <= fastest.seconds)
            fastest = (Standing){best->result.seconds, ENTRANTS[entrant].method->name};
    }
    return fastest;
}

typedef struct {
    const char *title;
    Team ours, theirs;
} Comparison;

static const Comparison COMPARISONS[] = {
    {"kg3 over the best peer", ALL_KG3, ALL_PEERS},
    {"kg3 over the best error-controlled peer", ALL_KG3, PEERS_CONTROLLED},
    {"kg3_integrate over the best error-controlled peer", KG3_CONTROLLED, PEERS_CONTROLLED},
};

static void print_speed_up(Standing ours, Standing theirs) {
    if (!ours.winner) {
        printf(" %s |", theirs.winner ? "loss: kg3 did not reach it" : "nobody reached it");
        return;
    }
    printf(" %s", theirs.winner ? "" : "> ");
    print_number(theirs.seconds / ours.seconds);
    printf(" (%s%s) |", theirs.seconds < ours.seconds ? "loss to " : "",
           theirs.winner ? theirs.winner : "none finished");
}

static void print_verdict(double target, Standing ours, Standing theirs) {
    if (target == 0)
        printf(" |\n");
    else if (ours.winner && theirs.seconds / ours.seconds >= target)
        printf(" ≥ %g, met |\n", target);
    else
        printf(" ≥ %g, %s |\n", target, theirs.winner ? "missed" : "undecided");
}

static void print_speed_ups(const Comparison *comparison, Sweep (*sweeps)[ENTRANT_COUNT]) {
    printf("\n### Speed-up of %s\n\n| problem |", comparison->title);
    for (size_t e = 0; e < ERROR_COUNT; e++) printf(" 1e%.0f |", log10(ERRORS[e]));
    printf(" target at 1e%.0f |\n|---|", log10(TARGET_ERROR));
    for (size_t e = 0; e < ERROR_COUNT; e++) printf("--:|");
    printf("---|\n");

    for (size_t c = 0; c < COUNT(CONTESTS); c++) {
        const Contest *contest = &CONTESTS[c];
        if (sweeps[c][0].count == 0) continue;
        printf("| %s |", contest->title);
        for (size_t e = 0; e < ERROR_COUNT; e++)
            print_speed_up(standing(contest, sweeps[c], comparison->ours, ERRORS[e]),
                           standing(contest, sweeps[c], comparison->theirs, ERRORS[e]));
        double target = comparison->theirs == ALL_PEERS ? contest->target_over_peers
                                                        : contest->target_over_controlled;
        print_verdict(comparison->ours == ALL_KG3 ? target : 0,
                      standing(contest, sweeps[c], comparison->ours, TARGET_ERROR),
                      standing(contest, sweeps[c], comparison->theirs, TARGET_ERROR));
    }
}

static void write_runs(FILE *csv, const Contest *contest, const Sweep *sweeps) {
    for (size_t entrant = 0; entrant < ENTRANT_COUNT; entrant++) {
        for (size_t i = 0; i < sweeps[entrant].count; i++) {
            const Attempt *attempt = &sweeps[entrant].attempts[i];
            fprintf(csv, "\"%s\",%s,%s,%ld,%.1e,%.3e,%.3e,%d\n", contest->title,
                    ENTRANTS[entrant].method->name, control_name(entrant), attempt->run.steps,
                    attempt->run.tolerance, attempt->result.error, attempt->result.seconds,
                    attempt->result.finished);
        }
    }
}

static size_t contest_named(const char *key) {
    for (size_t c = 0; c < COUNT(CONTESTS); c++)
        if (strcmp(key, CONTESTS[c].key) == 0) return c;
    fail("no problem is called '%s'\n%s", key, USAGE);
}

int main(int argc, char **argv) {
    if (argc < 2) fail("%s", USAGE);
    bool chosen[COUNT(CONTESTS)] = {false};
    for (int i = 2; i < argc; i++) chosen[contest_named(argv[i])] = true;
    setvbuf(stdout, NULL, _IOLBF, 0);

    static Sweep sweeps[COUNT(CONTESTS)][ENTRANT_COUNT];
    FILE *csv = csv_create(argv[1], "race",
                           "problem,method,control,steps,tolerance,error,seconds,finished");
    for (size_t c = 0; c < COUNT(CONTESTS); c++) {
        if (argc > 2 && !chosen[c]) continue;
        run_contest(&CONTESTS[c], sweeps[c]);
        print_times(&CONTESTS[c], sweeps[c]);
        write_runs(csv, &CONTESTS[c], sweeps[c]);
    }
    csv_close(csv);
    for (size_t i = 0; i < COUNT(COMPARISONS); i++) print_speed_ups(&COMPARISONS[i], sweeps);
    return EXIT_SUCCESS;
}
