/* What the longer examples share: stopping at a bad status, and a solver on the heap. */
#ifndef SUPPORT_H
#define SUPPORT_H

#include <kg3.h>
#include <stdio.h>
#include <stdlib.h>

/* No example expects a warning, so that stops it too. */
static inline void check(kg3_status status) {
    if (status == KG3_OK) return;
    fprintf(stderr, "kg3: %s\n", kg3_status_message(status));
    exit(EXIT_FAILURE);
}

/* The solver lasts until the caller frees *workspace. */
static inline kg3_solver *new_solver(const kg3_config *config, void **workspace) {
    size_t bytes;
    kg3_solver *solver;
    check(kg3_workspace_size(config, &bytes));
    *workspace = malloc(bytes);
    check(kg3_init(config, *workspace, bytes, &solver)); /* which refuses a null workspace */
    return solver;
}

#endif
