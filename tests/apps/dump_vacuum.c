/* Writes the preheating example's initial psi and dpsi to stdout as raw doubles. */
#include <stdio.h>
#include <stdlib.h>

#include "common/support.h"
#include "preheating/options.h"
#include "preheating/vacuum.h"

int main(int argc, char **argv) {
    Options options = options_parse(argc, argv);
    size_t n = options.points, len = 2 * n * n * n;
    double *vacuum =
        vacuum_create(n, options.box, model_initial_mass_squared(&options.model), options.seed);
    require_system(fwrite(vacuum, sizeof *vacuum, len, stdout) == len, "write the vacuum");
    free(vacuum);
    return EXIT_SUCCESS;
}
