/* Symmetric compositions of kicks and drifts: the leapfrog of lattice codes, and Blanes and Moan's
 * sixth-order Runge-Kutta-Nyström scheme SRKN11b (J. Comput. Appl. Math. 142, 2002).
 *
 * Time advances with the drifts, which also hold the damping, exactly. The Laplacian is either part
 * of the kick or, exactly, of the drift. Both ways a stage takes two transforms, and the last kick
 * of a step shares them with the first of the next. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/force.h"
#include "common/host.h"
#include "methods/drift.h"
#include "methods/method.h"

enum { MOST_GIVEN = 5, MOST_STAGES = 2 * MOST_GIVEN + 1 };

/* The leading coefficients. Symmetry gives the trailing ones, and consistency the middle ones. */
typedef struct {
    int given;
    double kicks[MOST_GIVEN], drifts[MOST_GIVEN];
} Coefficients;

enum { STORMER_VERLET, SRKN11B };

static const Coefficients COEFFICIENTS[] = {
    [STORMER_VERLET] = {0, {0}, {0}},
    [SRKN11B] = {5,
                 {0.0414649985182624, 0.198128671918067, -0.0400061921041533, 0.0752539843015807,
                  -0.0115113874206879},
                 {0.123229775946271, 0.290553797799558, -0.127049212625417, -0.246331761062075,
                  0.357208872795928}},
};

/* Stage j kicks at `offset[j]` into the step and then drifts. A last kick closes the step. */
typedef struct {
    int stages;
    double h, kick[MOST_STAGES + 1], drift[MOST_STAGES], offset[MOST_STAGES];
} Schedule;

static Schedule schedule_of(const Coefficients *c, long steps) {
    int middle = c->given;
    Schedule s = {.stages = 2 * middle + 1, .h = END_TIME / (double)steps};
    double kick_left = s.h / 2, drift_left = s.h;
    for (int j = 0; j < middle; j++) {
        kick_left -= s.kick[j] = s.kick[s.stages - j] = s.h * c->kicks[j];
        drift_left -= 2 * (s.drift[j] = s.drift[s.stages - 1 - j] = s.h * c->drifts[j]);
    }
    s.kick[middle] = s.kick[middle + 1] = kick_left;
    s.drift[middle] = drift_left;
    for (int j = 1; j < s.stages; j++) s.offset[j] = s.offset[j - 1] + s.drift[j - 1];
    return s;
}

static double stage_time(const Schedule *s, long step, int j) {
    return (double)step * s->h + s->offset[j];
}

static double stage_kick(const Schedule *s, long step, int j) {
    return s->kick[j] + (j == 0 && step > 0 ? s->kick[s->stages] : 0);
}

/* ---- With the Laplacian in the kick ---- */

/* The flow of psi_tt = -gamma psi_t: psi += reach psi', and psi' *= decay. */
typedef struct {
    double reach, decay;
} Flight;

static Flight flight_over(double s, double damping) {
    if (damping == 0) return (Flight){s, 1};
    return (Flight){-expm1(-damping * s) / damping, exp(-damping * s)};
}

static void kick_then_fly(const Run *run, double t, double kick, Flight flight,
                          double *restrict state, double *restrict laplacian) {
    Force force = force_at(run->problem, t);
    size_t n = run->problem->points;
    double *psi = state, *dpsi = state + n;
    fourier_laplacian(run->fourier, psi, laplacian);
    force = add_pulls(force, n, psi, laplacian);
    for (size_t i = 0; i < n; i++) {
        double kicked = dpsi[i] + kick * (laplacian[i] + force_on(force, i, psi[i]));
        psi[i] += flight.reach * kicked;
        dpsi[i] = flight.decay * kicked;
    }
}

static bool solve_plain(const Run *run, int variant, double *state) {
    Schedule s = schedule_of(&COEFFICIENTS[variant], run->steps);
    Flight flights[MOST_STAGES];
    for (int j = 0; j < s.stages; j++) flights[j] = flight_over(s.drift[j], run->problem->damping);
    double *laplacian = allocate(run->problem->points, sizeof *laplacian);

    long step = 0;
    for (; step < run->steps && !time_limit_passed(); step++)
        for (int j = 0; j < s.stages; j++)
            kick_then_fly(run, stage_time(&s, step, j), stage_kick(&s, step, j), flights[j], state,
                          laplacian);
    kick_then_fly(run, END_TIME, s.kick[s.stages], flight_over(0, 0), state, laplacian);
    free(laplacian);
    return step == run->steps;
}

/* ---- With the Laplacian in the drift, and the state among the modes ---- */

/* Takes psi from the scratch spectrum, and leaves the kick's change of psi' there. */
static void impulse(const Run *run, double t, double kick, double *restrict field) {
    Force force = force_at(run->problem, t);
    size_t n = run->problem->points;
    double scale = kick * run->fourier->scale;
    fourier_from_scratch(run->fourier, field);
    if (force.law == TWO_FIELDS) {
        for (size_t i = 0; i < n / 2; i++) {
            Pull pull = pull_on(force, field[i], field[n / 2 + i]);
            field[i] = scale * pull.phi;
            field[n / 2 + i] = scale * pull.chi;
        }
    } else {
        for (size_t i = 0; i < n; i++) field[i] = scale * force_on(force, i, field[i]);
    }
    fourier_to_scratch(run->fourier, field);
}

static bool solve_with_exact_drift(const Run *run, int variant, double *state) {
    const Fourier *fourier = run->fourier;
    size_t n = fourier->points, parts = fourier->parts;
    Schedule s = schedule_of(&COEFFICIENTS[variant], run->steps);
    int middle = s.stages / 2;
    Drift drifts[MOST_GIVEN + 1];
    for (int j = 0; j <= middle; j++)
        drifts[j] = drift_new(fourier, s.drift[j], run->problem->damping);

    double *psi_hat = allocate(parts, sizeof *psi_hat);
    double *dpsi_hat = allocate(parts, sizeof *dpsi_hat);
    fourier_analyse(fourier, state + n, dpsi_hat);
    fourier_analyse(fourier, state, psi_hat);
    memcpy(fourier->scratch, psi_hat, parts * sizeof *psi_hat);

    long step = 0;
    for (; step < run->steps && !time_limit_passed(); step++) {
        for (int j = 0; j < s.stages; j++) {
            impulse(run, stage_time(&s, step, j), stage_kick(&s, step, j), state);
            drift_after_kick(&drifts[j <= middle ? j : s.stages - 1 - j], psi_hat, dpsi_hat,
                             fourier->scratch);
        }
    }
    impulse(run, END_TIME, s.kick[s.stages], state);
    for (size_t k = 0; k < parts; k++) fourier->scratch[k] += dpsi_hat[k];
    fourier_from_scratch(fourier, state + n);
    fourier_synthesise(fourier, psi_hat, state);

    for (int j = 0; j <= middle; j++) drift_free(&drifts[j]);
    free(psi_hat);
    free(dpsi_hat);
    return step == run->steps;
}

const Method LEAPFROG = {"Leapfrog", solve_plain, STORMER_VERLET};
const Method NYSTROM6 = {"Nyström 6", solve_plain, SRKN11B};
const Method NYSTROM6_EXACT_DRIFT = {"Nyström 6 with exact drift", solve_with_exact_drift, SRKN11B};
