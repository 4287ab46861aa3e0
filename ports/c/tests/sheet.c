/* Heats a model oven with the PID sheet, in f32 and in q16.16, and prints a digest of every
 * output's bits. Each chip must print what the Rust runtime does on the host. */
#include <string.h>

#include "boards/board.h"
#include "exprloom.h"
#include "pid_f32.h"
#include "pid_q16.h"

/* The model has no product of floats, which a compiler might fuse with a sum. */
#define HEAT(suffix, SUFFIX, type, one)                                                            \
    static void heat_##suffix(void) {                                                              \
        static const exprloom_routine_##suffix *const routines[] = PID_##SUFFIX##_ROUTINES;        \
        static const exprloom_library_##suffix library = {routines,                                \
                                                          sizeof routines / sizeof *routines};     \
        static const exprloom_bindings_##suffix bindings = {                                       \
            pid_##suffix##_names, PID_##SUFFIX##_VARIABLE_COUNT, NULL, 0, &library, NULL};         \
        exprloom_program_##suffix program = {{0}};                                                 \
        type variables[] = PID_##SUFFIX##_START, scratch[PID_##SUFFIX##_SCRATCH_LENGTH];           \
        type *const measured = &variables[PID_##SUFFIX##_INDEX_MEASURED], power = 0;               \
        uint32_t digest = 0, bits;                                                                 \
        int32_t status = exprloom_load_##suffix(&program, pid_##suffix##_image,                    \
                                                sizeof pid_##suffix##_image, &bindings);           \
        variables[PID_##SUFFIX##_INDEX_SETPOINT] = 80 * one;                                       \
        *measured = 20 * one;                                                                      \
        for (int run = 0; run < 600 && status == EXPRLOOM_OK; run++) {                             \
            status =                                                                               \
                exprloom_run_##suffix(&program, NULL, variables, PID_##SUFFIX##_VARIABLE_COUNT,    \
                                      scratch, PID_##SUFFIX##_SCRATCH_LENGTH, NULL, NULL);         \
            power = variables[PID_##SUFFIX##_INDEX_POWER];                                         \
            *measured += (power - *measured / 3) / 70;                                             \
            memcpy(&bits, &power, sizeof bits);                                                    \
            digest = digest * 31 + bits;                                                           \
        }                                                                                          \
        print(#suffix " status "), print_number((uint32_t)status);                                 \
        print(" degrees "), print_number((uint32_t)((*measured + one / 2) / one));                 \
        print(" digest "), print_number(digest), print("\n");                                      \
    }

HEAT(f32, F32, float, 1.0f)
HEAT(q16, Q16, int32_t, INT32_C(0x10000))

void run_test(void) {
    heat_f32();
    heat_q16();
}
