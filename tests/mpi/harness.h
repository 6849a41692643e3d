/* One problem with every kind of term, on FFTW-MPI or whole on the built-in operator. */
#ifndef HARNESS_H
#define HARNESS_H

#include <stdbool.h>

#include "common/support.h"
#include "mpi/slab_operator.h"

extern int rank, ranks;

/* Ends all ranks, naming this one, the line and the current case. */
#define EXPECT(condition) expect(condition, #condition, __FILE__, __LINE__)
void expect(bool holds, const char *text, const char *file, int line);
#define EXPECT_STATUS(call, status) expect_status(call, status, #call, __FILE__, __LINE__)
void expect_status(kg3_status found, kg3_status wanted, const char *call, const char *file,
                   int line);

bool is_same_on_all_ranks(const void *data, size_t bytes);

typedef enum { NO_CALLBACK, ENVELOPE, FIELD, FORWARD, INVERSE, OBSERVER, LAW } Callback;

/* After `calls_before` good calls, a callback once returns nonzero or gives a NaN. */
typedef struct {
    Callback callback;
    int calls_before;
    bool gives_nan;
} Fault;

typedef struct {
    size_t shape[3];
    kg3_method method;
    /* Split4 keeps its last kick in another form when there is a field term. */
    bool has_field;
    /* Damping, a sine law, a cubic law, and a callback law on any field term. */
    bool has_forces;
} Case;

/* Names the case in the messages of failed expectations. */
void begin_case(Case problem);

enum { MAX_POINTS = 512, MAX_TIMES = 512 };

typedef struct {
    double t, psi[MAX_POINTS], dpsi[MAX_POINTS];
} State;

typedef struct {
    kg3_config config;
    slab_operator slab;
    /* The slab's operator, with the fault put in. */
    kg3_host_operator host;
    void *workspace;
    kg3_solver *solver;
    /* This rank's share of the points. */
    size_t first, len;
    double profile[MAX_POINTS];
    State initial;
    Fault fault;
    size_t transforms;
    /* What the observer has seen. */
    size_t observed;
    double times[MAX_TIMES];
} Run;

Run *run_spread(Case problem);
/* With no profile, term or state yet. */
Run *run_spread_empty(Case problem);
Run *run_whole(Case problem);
void run_free(Run *run);

State run_state(Run *run);
/* A checkpoint of *bytes bytes, to be freed. */
unsigned char *run_save(Run *run, size_t *bytes);
bool is_same_state(State a, State b);

/* Returns the largest relative difference from the built-in operator on this rank. */
double test_agreement(Case problem);
void test_failures(Case problem, int culprit);
void test_refusals(Case problem, int culprit);
void test_uniform_mass(Case problem);
void test_components_and_edges(Case problem);

#endif
