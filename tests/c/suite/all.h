/* The tests that are written once and compiled for each precision, by double.c and single.c. */
#include "../suites.h"
#include "arguments.h"
#include "callbacks.h"
#include "checkpoints.h"
#include "closed_forms.h"
#include "components.h"
#include "configuration.h"
#include "control.h"
#include "edges.h"
#include "forces.h"
#include "host.h"
#include "recovery.h"
#include "sizes.h"
#include "surroundings.h"
#include "sweep.h"
#include "threads.h"
#include "workspace.h"

void RUN_SUITE(void) {
    run_configuration();
    run_workspace();
    run_arguments();
    run_callbacks();
    run_closed_forms();
    run_forces();
    run_components();
    run_edges();
    run_control();
    run_checkpoints();
    run_host();
    run_threads();
    run_sizes();
    run_recovery();
    run_surroundings();
    RUN(random_problems_raise_no_flag);
}
