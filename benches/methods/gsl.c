/* GSL's eighth-order Prince-Dormand pair. */
#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <stdlib.h>

#include "common/host.h"
#include "methods/method.h"

static int slope(double t, const double *state, double *result, void *run) {
    run_slope(run, t, state, result);
    return time_limit_passed() ? GSL_EBADFUNC : GSL_SUCCESS;
}

/* The bare stepper: the driver's fixed-step call would add a slope and an error test a step. */
static int with_equal_steps(const gsl_odeiv2_system *system, long steps, double *state) {
    gsl_odeiv2_step *stepper = gsl_odeiv2_step_alloc(gsl_odeiv2_step_rk8pd, system->dimension);
    double h = END_TIME / (double)steps, *estimate = allocate(system->dimension, sizeof *estimate);
    int status = GSL_SUCCESS;
    for (long step = 0; step < steps && status == GSL_SUCCESS; step++)
        status = gsl_odeiv2_step_apply(stepper, (double)step * h, h, state, estimate, NULL, NULL,
                                       system);
    free(estimate);
    gsl_odeiv2_step_free(stepper);
    return status;
}

static int with_error_control(const gsl_odeiv2_system *system, double tolerance, double *state) {
    double t = 0, first_step = 1 / (1 + problem_top_frequency(((Run *)system->params)->problem));
    gsl_odeiv2_driver *driver =
        gsl_odeiv2_driver_alloc_y_new(system, gsl_odeiv2_step_rk8pd, first_step, tolerance, 0);
    int status = gsl_odeiv2_driver_apply(driver, &t, END_TIME, state);
    gsl_odeiv2_driver_free(driver);
    return status;
}

static bool solve(const Run *run, int variant, double *state) {
    (void)variant;
    gsl_odeiv2_system system = {slope, NULL, 2 * run->problem->points, (void *)run};
    int status = run->steps ? with_equal_steps(&system, run->steps, state)
                            : with_error_control(&system, run->tolerance, state);
    return status == GSL_SUCCESS;
}

const Method GSL_RK8PD = {"GSL rk8pd", solve, 0};
