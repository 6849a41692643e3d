/* Who races, and on what. */
#ifndef CONTEST_H
#define CONTEST_H

#include "race/sweep.h"

/* Bits, so that a speed-up can be taken between any two sets of entrants. */
typedef enum {
    KG3_EQUAL = 1,
    KG3_CONTROLLED = 2,
    PEERS_EQUAL = 4,
    PEERS_CONTROLLED = 8,
    ALL_KG3 = KG3_EQUAL | KG3_CONTROLLED,
    ALL_PEERS = PEERS_EQUAL | PEERS_CONTROLLED
} Team;

typedef struct {
    const Method *method;
    Team team;
} Entrant;

enum { ERROR_COUNT = 4, ENTRANT_COUNT = 16, CONTEST_COUNT = 9 };

typedef struct {
    const char *key, *title;
    Problem (*problem)(void);
    double time_limit;
    int runs_per_octave;
    /* kg3's speed-up at each of ERRORS; zero for none */
    double goal_over_peers[ERROR_COUNT], goal_over_controlled[ERROR_COUNT];
} Contest;

extern const double ERRORS[ERROR_COUNT];
extern const Entrant ENTRANTS[ENTRANT_COUNT];
extern const Contest CONTESTS[CONTEST_COUNT];

/* A sweep without attempts was not run. */
typedef Sweep Results[CONTEST_COUNT][ENTRANT_COUNT];

Control control_of(size_t entrant);
const char *control_name(size_t entrant);

/* Runs the entrants of `teams` that can solve the contest's problem. */
void contest_run(const Contest *contest, Team teams, Sweep sweeps[ENTRANT_COUNT]);

#endif
