/* What one step of kg3 costs. README.md describes the sections. */
#include <stdlib.h>
#include <string.h>

#include "common/host.h"
#include "step/sections.h"
#include "step/table.h"

static const struct {
    const char *name;
    void (*run)(void);
} SECTIONS[] = {
    {"fftw", beside_fftw},
    {"fftwf", beside_fftwf},
    {"scaling", scaling},
    {"uniform", uniform},
    {"frequencies", frequencies},
    {"laws", laws},
    {"components", components},
    {"edges", edges},
    {"new-h", new_h},
    {"split6", split6},
    {"subnormals", subnormals},
    {"outputs", outputs},
    {"threads", threads},
    {"tasks", tasks},
};

static void fail_with_usage(const char *argument) {
    fprintf(stderr, "'%s' is neither a section nor a shape\nusage: step [SECTION...], from:",
            argument);
    for (size_t i = 0; i < COUNT(SECTIONS); i++) fprintf(stderr, " %s", SECTIONS[i].name);
    fail("\n       step [f32] SHAPE..., for single rows beside FFTW, such as: step 4096 64x64x64");
}

static bool run_section(const char *name) {
    for (size_t i = 0; i < COUNT(SECTIONS); i++) {
        if (strcmp(name, SECTIONS[i].name) != 0) continue;
        SECTIONS[i].run();
        return true;
    }
    return false;
}

int main(int argc, char **argv) {
    setvbuf(stdout, NULL, _IOLBF, 0);
    if (argc == 1)
        for (size_t i = 0; i < COUNT(SECTIONS); i++) SECTIONS[i].run();

    const Precision *precision = &F64, *open_table = NULL;
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], F32.name) == 0 && i + 1 < argc) {
            precision = &F32;
        } else if (run_section(argv[i])) {
            open_table = NULL;
        } else {
            if (grid_of(argv[i]).ndim == 0) fail_with_usage(argv[i]);
            if (open_table != precision) fftw_heading(precision);
            open_table = precision;
            fftw_row(precision, argv[i]);
        }
    }
    return EXIT_SUCCESS;
}
