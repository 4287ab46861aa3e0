/* Runs a formula that was compiled on a PC, and then one that an operator has typed. */
#include <stdio.h>

#include "exprloom.h"
#include "thermistor.h" /* From `exprloom compile --emit c`; see scripts/c-library. */

#define COUNT(array) (sizeof(array) / sizeof(*(array)))

static int32_t adc(void *context, const float *pin, size_t count, float *result) {
    const float *readings = context;
    (void)count;
    if (*pin != 0 && *pin != 1) return 1;
    *result = readings[(int)*pin];
    return 0;
}

enum { OHMS, CELSIUS };
static const char *const names[] = {"ohms", "celsius"};
static const exprloom_function_f32 functions[] = {{"adc", 1, 0, adc}};
static const exprloom_bindings_f32 bindings = {
    names, COUNT(names), functions, COUNT(functions), &exprloom_math_f32, NULL};

static int32_t show(const void *image, size_t size) {
    float readings[] = {512, 300}, variables[] = {10000, 0}, scratch[4];
    exprloom_program_f32 program = {{0}};

    int32_t status = exprloom_load_f32(&program, image, size, &bindings);
    if (status != EXPRLOOM_OK) return status;
    status = exprloom_run_f32(&program, readings, variables, COUNT(variables), scratch,
                              COUNT(scratch), NULL, NULL);
    if (status == EXPRLOOM_OK) printf("%d millidegrees\n", (int)(1000 * variables[CELSIUS]));
    return status;
}

int main(void) {
    unsigned char buffer[64];
    size_t size = sizeof buffer;
    exprloom_scratch scratch[8];

    int32_t status = show(thermistor_image, sizeof thermistor_image);
    if (status == EXPRLOOM_OK) {
        status = exprloom_compile_f32("celsius = adc(0) / 8 - 40", &bindings, NULL, 0, buffer,
                                      &size, scratch, COUNT(scratch), NULL);
    }
    if (status == EXPRLOOM_OK) status = show(buffer, size);
    puts(exprloom_message(status));
    return status;
}
