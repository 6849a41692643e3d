#include "race/report.h"

#include <math.h>

#include "common/host.h"

/* Three significant digits, and never an exponent. */
static void print_number(double value) {
    printf("%.*f", (int)fmax(0, 2 - floor(log10(value))), value);
}

static void print_heading(const char *first_column) {
    printf("\n| %s |", first_column);
    for (size_t e = 0; e < ERROR_COUNT; e++) printf(" 1e%.0f |", log10(ERRORS[e]));
    printf("\n|---|");
    for (size_t e = 0; e < ERROR_COUNT; e++) printf("--:|");
    printf("\n");
}

void report_times(const Contest *contest, Sweep sweeps[ENTRANT_COUNT]) {
    printf("\n### %s\n\nMilliseconds to reach each error, with the steps or the tolerance.\n",
           contest->title);
    print_heading("method");
    for (size_t entrant = 0; entrant < ENTRANT_COUNT; entrant++) {
        if (sweeps[entrant].count == 0) continue;
        printf("| %s, %s |", ENTRANTS[entrant].method->name, control_name(entrant));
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
        printf("\n");
    }
}

typedef struct {
    double seconds;     /* the time limit if no member reached the error: a lower bound */
    const char *winner; /* NULL then */
} Standing;

/* Of the team's entrants with that method, or with any if it is NULL. */
static Standing standing(const Contest *contest, Sweep *sweeps, Team team, const Method *method,
                         double error) {
    Standing fastest = {contest->time_limit, NULL};
    for (size_t i = 0; i < ENTRANT_COUNT; i++) {
        if (!(ENTRANTS[i].team & team) || (method && ENTRANTS[i].method != method)) continue;
        const Attempt *best = sweep_best(&sweeps[i], error);
        if (best && best->result.seconds <= fastest.seconds)
            fastest = (Standing){best->result.seconds, ENTRANTS[i].method->name};
    }
    return fastest;
}

static bool took_part(const Sweep *sweeps, Team team) {
    for (size_t i = 0; i < ENTRANT_COUNT; i++)
        if (ENTRANTS[i].team & team && sweeps[i].count > 0) return true;
    return false;
}

static void print_speed_up(Standing ours, Standing theirs, double goal) {
    if (!ours.winner) {
        printf(" %s |", theirs.winner ? "**kg3 did not reach it**" : "nobody reached it");
        return;
    }
    double speed_up = theirs.seconds / ours.seconds;
    const char *mark = theirs.winner && speed_up < fmax(1, goal) ? "**" : "";
    printf(" %s%s", theirs.winner ? "" : "> ", mark);
    print_number(speed_up);
    printf("%s (%s over %s", mark, ours.winner, theirs.winner ? theirs.winner : "the time limit");
    if (goal > 0) printf("; goal %g", goal);
    printf(") |");
}

static void print_speed_ups(Results results, const char *title, Team ours, Team theirs) {
    printf("\n### Speed-up of %s\n", title);
    print_heading("problem");
    for (size_t c = 0; c < CONTEST_COUNT; c++) {
        const Contest *contest = &CONTESTS[c];
        if (!took_part(results[c], ours) || !took_part(results[c], theirs)) continue;
        const double *goals =
            theirs == ALL_PEERS ? contest->goal_over_peers : contest->goal_over_controlled;
        printf("| %s |", contest->title);
        for (size_t e = 0; e < ERROR_COUNT; e++)
            print_speed_up(standing(contest, results[c], ours, NULL, ERRORS[e]),
                           standing(contest, results[c], theirs, NULL, ERRORS[e]),
                           ours == ALL_KG3 ? goals[e] : 0);
        printf("\n");
    }
}

void report_speed_ups(Results results) {
    print_speed_ups(results, "kg3 over the best peer", ALL_KG3, ALL_PEERS);
    print_speed_ups(results, "kg3 over the best error-controlled peer", ALL_KG3, PEERS_CONTROLLED);
    print_speed_ups(results, "kg3_integrate over the best error-controlled peer", KG3_CONTROLLED,
                    PEERS_CONTROLLED);
}

void report_cost_of_control(Results results) {
    const double goal = 2, loosest_error_of_goal = 1e-8;
    printf("\n### kg3_integrate ÷ the fewest equal steps of the same scheme and error\n\n"
           "The goal is at most %g, from %g down.\n",
           goal, loosest_error_of_goal);
    print_heading("problem and scheme");
    for (size_t c = 0; c < CONTEST_COUNT; c++) {
        for (size_t i = 0; i < ENTRANT_COUNT; i++) {
            if (ENTRANTS[i].team != KG3_CONTROLLED || results[c][i].count == 0) continue;
            const Method *scheme = ENTRANTS[i].method;
            printf("| %s, %s |", CONTESTS[c].title, scheme->name);
            for (size_t e = 0; e < ERROR_COUNT; e++) {
                Standing equal = standing(&CONTESTS[c], results[c], KG3_EQUAL, scheme, ERRORS[e]);
                Standing controlled =
                    standing(&CONTESTS[c], results[c], KG3_CONTROLLED, scheme, ERRORS[e]);
                double cost = controlled.seconds / equal.seconds;
                if (!equal.winner || !controlled.winner)
                    printf(" not reached |");
                else
                    printf(cost > goal && ERRORS[e] <= loosest_error_of_goal ? " **%.2f** |"
                                                                             : " %.2f |",
                           cost);
            }
            printf("\n");
        }
    }
}
