/* SUNDIALS' explicit Runge-Kutta stepper, ERKStep, with its tables of orders 5, 6 and 8. */
#include <arkode/arkode_erkstep.h>
#include <string.h>

#include "common/host.h"
#include "methods/arkode_vector.h"
#include "methods/method.h"

static void check(int flag) {
    if (flag < 0) fail("ARKODE refused a setting, with flag %d", flag);
}

static int slope(sunrealtype t, N_Vector state, N_Vector result, void *run) {
    run_slope(run, t, NV_DATA_S(state), NV_DATA_S(result));
    return time_limit_passed() ? -1 : 0;
}

/* ERKStep 6.4 reuses the last slope of any table whose last node is 1 as the next step's first,
 * which is right only if that stage is the new state. Verner's table falls to order 3 that way, and
 * Fehlberg's loses digits. Appending the new state as a stage mends both, for the one evaluation
 * that a step owes anyway. */
static ARKodeButcherTable ending_on_the_new_state(ARKodeButcherTable table) {
    int stages = table->stages;
    size_t row_bytes = (size_t)stages * sizeof *table->b;
    if (memcmp(table->A[stages - 1], table->b, row_bytes) == 0) return table;

    ARKodeButcherTable longer = ARKodeButcherTable_Alloc(stages + 1, SUNTRUE);
    if (!longer) fail("ARKODE made no table");
    longer->q = table->q;
    longer->p = table->p;
    for (int i = 0; i < stages; i++) memcpy(longer->A[i], table->A[i], row_bytes);
    memcpy(longer->b, table->b, row_bytes);
    memcpy(longer->c, table->c, row_bytes);
    memcpy(longer->d, table->d, row_bytes);
    memcpy(longer->A[stages], table->b, row_bytes);
    longer->c[stages] = 1;
    ARKodeButcherTable_Free(table);
    return longer;
}

static bool solve(const Run *run, int table_id, double *state) {
    SUNContext context;
    check(SUNContext_Create(NULL, &context));
    N_Vector vector = arkode_vector_wrap(state, 2 * run->problem->points, context);

    void *stepper = ERKStepCreate(slope, 0, vector, context);
    if (!stepper) fail("ARKODE made no stepper");
    check(ERKStepSetUserData(stepper, (void *)run));
    ARKodeButcherTable table = ending_on_the_new_state(ARKodeButcherTable_LoadERK(table_id));
    check(ERKStepSetTable(stepper, table));
    ARKodeButcherTable_Free(table);
    check(ERKStepSetMaxNumSteps(stepper, -1)); /* no limit */
    check(ERKStepSetStopTime(stepper, END_TIME));
    check(ERKStepSetErrFile(stepper, NULL)); /* the race reports the runs that give up */
    if (run->steps) {
        check(ERKStepSetFixedStep(stepper, END_TIME / (double)run->steps));
    } else {
        check(ERKStepSStolerances(stepper, 0, run->tolerance));
    }

    sunrealtype t;
    int flag = ERKStepEvolve(stepper, END_TIME, vector, &t, ARK_NORMAL);
    ERKStepFree(&stepper);
    N_VDestroy(vector);
    SUNContext_Free(&context);
    return flag >= 0;
}

const Method ARKODE_FEHLBERG8 = {"ARKODE Fehlberg 8", solve, ARKODE_FEHLBERG_13_7_8};
const Method ARKODE_VERNER6 = {"ARKODE Verner 6", solve, ARKODE_VERNER_8_5_6};
const Method ARKODE_DORMAND_PRINCE5 = {"ARKODE Dormand-Prince 5", solve,
                                       ARKODE_DORMAND_PRINCE_7_4_5};
