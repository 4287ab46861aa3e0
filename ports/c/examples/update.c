/* Updates a formula in the field: receives into the spare of two slots, verifies, and then swaps.
 * A bad update, or one that is cut short, leaves the old formula running. */
#include <stdio.h>
#include <string.h>

#include "exprloom.h"
#include "new_sensor.h" /* exprloom compile 'raw / 10 - 20' --type f32 --emit c -o new_sensor.h */
#include "sensor.h"     /* exprloom compile 'raw / 8 - 40' --type f32 --emit c -o sensor.h */

enum { SLOT_SIZE = 256, SCRATCH_LENGTH = 8 };

/* These stand for two pages of flash. A firmware also stores which one is active. */
static unsigned char slots[2][SLOT_SIZE];
static int active;

static const char *const names[] = {"raw"};
static const exprloom_bindings_f32 bindings = {names, 1, NULL, 0, NULL, NULL};
static exprloom_program_f32 running;

static int32_t update(const unsigned char *received, size_t length) {
    unsigned char *const spare = slots[!active];
    if (length > SLOT_SIZE) return EXPRLOOM_TOO_LARGE;
    memset(spare, 0xFF, SLOT_SIZE);
    memcpy(spare, received, length);

    /* The length comes from the slot, as it must after a restart. */
    exprloom_program_f32 next = {{0}};
    const size_t stored = exprloom_image_length(spare, SLOT_SIZE);
    const int32_t status = exprloom_load_f32(&next, spare, stored, &bindings);
    if (status != EXPRLOOM_OK) return status;
    if (exprloom_scratch_length_f32(&next) > SCRATCH_LENGTH) return EXPRLOOM_SHORT_BUFFER;

    running = next;
    active = !active;
    return EXPRLOOM_OK;
}

static void show(int32_t update_status) {
    float raw = 500, scratch[SCRATCH_LENGTH], celsius = 0;
    exprloom_run_f32(&running, NULL, &raw, 1, scratch, SCRATCH_LENGTH, &celsius, NULL);
    printf("%.1f: %s\n", (double)celsius, exprloom_message(update_status));
}

int main(void) {
    show(update(sensor_image, sizeof sensor_image));
    show(update(new_sensor_image, sizeof new_sensor_image - 5));
    show(update(new_sensor_image, sizeof new_sensor_image));
    return 0;
}
