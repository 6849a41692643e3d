/* Uses kg3 and with_std.rs in one program. */
#include <kg3.h>

size_t allocate_and_unwind(size_t len);

int main(void) {
    static unsigned char workspace[64 * 1024];
    kg3_config config;
    kg3_solver *solver;
    if (kg3_config_init(&config, sizeof config) != KG3_OK) return 1;
    config.method = KG3_METHOD_SPLIT4;
    config.shape[0] = 16;
    config.length[0] = 1;
    if (kg3_init(&config, workspace, sizeof workspace, &solver) != KG3_OK) return 2;
    if (allocate_and_unwind(1000) != 1000) return 3;
    return kg3_step(solver, 0.01) == KG3_OK ? 0 : 4;
}
