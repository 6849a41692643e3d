/* The host operator over MPI. Run it on 1, 2 and 3 ranks. */
#include <fftw3-mpi.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "harness.h"

/* The comments give the planes of points and of modes that three ranks get. */
static const Case CASES[] = {
    {{6, 6, 8}, KG3_METHOD_SPLIT4, false, false}, /* 2+2+2, 2+2+2 */
    {{7, 5, 9}, KG3_METHOD_SPLIT4, true, false},  /* 3+3+1, 2+2+1 */
    {{7, 5, 9}, KG3_METHOD_XI3, true, false},
    {{4, 5, 6}, KG3_METHOD_SPLIT4, true, false},  /* 2+2+0, 2+2+1 */
    {{4, 5, 6}, KG3_METHOD_XI3, false, false},
    {{5, 2, 7}, KG3_METHOD_SPLIT4, false, false}, /* 2+2+1, 1+1+0 */
    {{2, 4, 4}, KG3_METHOD_SPLIT4, false, false}, /* 1+1+0, 2+2+0 */
    {{2, 4, 4}, KG3_METHOD_XI3, true, false},
    {{4, 5, 6}, KG3_METHOD_SPLIT4, true, true},
    {{7, 5, 9}, KG3_METHOD_SPLIT4, false, true},
};

/* Each rank in turn is the culprit, but the last only if it has points and modes to spoil. */
static const struct {
    Case problem;
    int culprit;
} FAILURES[] = {
    {{{7, 5, 9}, KG3_METHOD_XI3, true, false}, 2},
    {{{7, 5, 9}, KG3_METHOD_SPLIT4, false, false}, 2},
    {{{4, 4, 6}, KG3_METHOD_SPLIT4, true, false}, 1},
    {{{4, 4, 6}, KG3_METHOD_XI3, false, false}, 0},
    {{{7, 5, 9}, KG3_METHOD_SPLIT4, true, true}, 1},
};

static void test_refused_grids(void) {
    slab_operator slab;
    kg3_config config = box_config(KG3_METHOD_SPLIT4, CASES[0].shape, (double[]){1, 1, 1});
    config.boundary[1] = KG3_BOUNDARY_DIRICHLET;
    EXPECT(slab_operator_create(&slab, &config, MPI_COMM_WORLD, FFTW_ESTIMATE) == -1);
    config.boundary[1] = KG3_BOUNDARY_PERIODIC;
    if (rank == ranks - 1) config.shape[2] = 0;
    EXPECT(slab_operator_create(&slab, &config, MPI_COMM_WORLD, FFTW_ESTIMATE) == -1);
    EXPECT(config.transform == KG3_TRANSFORM_BUILTIN);
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    fftw_mpi_init();
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (ranks > 3) fail("the cases are laid out for at most three ranks");

    test_refused_grids();
    double worst = 0;
    for (size_t j = 0; j < COUNT(CASES); j++) {
        begin_case(CASES[j]);
        worst = fmax(worst, test_agreement(CASES[j]));
    }
    for (size_t j = 0; j < COUNT(FAILURES); j++) {
        begin_case(FAILURES[j].problem);
        test_failures(FAILURES[j].problem, FAILURES[j].culprit % ranks);
    }
    begin_case(CASES[1]);
    test_refusals(CASES[1], ranks - 1);
    for (size_t j = 0; j < 4; j += 3) {
        begin_case(CASES[j]);
        test_uniform_mass(CASES[j]);
    }
    for (size_t j = 1; j < 7; j += 5) {
        begin_case(CASES[j]);
        test_components_and_edges(CASES[j]);
    }

    MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    if (rank == 0) {
        printf("ranks %d: within %.1e of the built-in operator; failures reach every rank\n", ranks,
               worst);
    }
    fftw_mpi_cleanup();
    MPI_Finalize();
    return EXIT_SUCCESS;
}
