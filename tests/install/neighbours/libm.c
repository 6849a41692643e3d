/* Rust's own sqrt does not set errno, and its fmod does not link. Neither may come with kg3. */
#include <errno.h>
#include <kg3.h>
#include <math.h>

int main(void) {
    kg3_config config;
    if (kg3_config_init(&config, sizeof config) != KG3_OK) return 1;
    errno = 0;
    if (!isnan(sqrt(-config.wave_speed)) || errno != EDOM) return 2;
    errno = 0;
    if (!isnan(fmod(7, config.rest_mass)) || errno != EDOM) return 3;
    return fmod(7, 4 * config.wave_speed) == 3 ? 0 : 4;
}
