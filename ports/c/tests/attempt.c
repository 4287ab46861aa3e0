#include "attempt.h"

#include <stdlib.h>

#include "exprloom.h"

enum { MOST_SCRATCH = 0x10100 };

static const char *const names[VARIABLE_COUNT] = {"a", "b"};

/* The scratch is the end of an allocation, so that the sanitizer sees any access past it. */
#define DEFINE(suffix, type)                                                                       \
    static int32_t minus_##suffix(void *context, const type *x, size_t count, type *result) {      \
        (void)context, (void)count;                                                                \
        if (!(x[0] >= x[1] && x[1] >= 0)) return 7;                                                \
        *result = x[0] - x[1];                                                                     \
        return 0;                                                                                  \
    }                                                                                              \
                                                                                                   \
    static outcome attempt_##suffix(const uint8_t *image, size_t length, const value *given) {     \
        static const exprloom_function_##suffix minus = {"minus", 2, 0, minus_##suffix};           \
        static const exprloom_bindings_##suffix bindings = {                                       \
            names, VARIABLE_COUNT, &minus, 1, &exprloom_math_##suffix, NULL};                      \
        static type *scratch;                                                                      \
        if (!scratch) scratch = calloc(MOST_SCRATCH, sizeof(type));                                \
                                                                                                   \
        outcome seen = {0};                                                                        \
        exprloom_program_##suffix program = {{0}};                                                 \
        exprloom_detail detail = {1, 1, 1, 1};                                                     \
        type variables[VARIABLE_COUNT] = {given[0].suffix, given[1].suffix};                       \
        seen.image_length = exprloom_image_length(image, length);                                  \
        seen.load_status = exprloom_load_##suffix(&program, image, length, &bindings);             \
        seen.scratch_length = exprloom_scratch_length_##suffix(&program);                          \
        seen.run_status =                                                                          \
            exprloom_run_##suffix(&program, NULL, variables, VARIABLE_COUNT,                       \
                                  scratch + MOST_SCRATCH - seen.scratch_length,                    \
                                  seen.scratch_length, &seen.result.suffix, &detail);              \
        seen.offset = detail.start;                                                                \
        seen.code = detail.code;                                                                   \
        seen.variables[0].suffix = variables[0];                                                   \
        seen.variables[1].suffix = variables[1];                                                   \
        return seen;                                                                               \
    }

DEFINE(f32, float)
DEFINE(f64, double)
DEFINE(i32, int32_t)
DEFINE(i64, int64_t)
DEFINE(q16, int32_t)

outcome ATTEMPT(int type, const uint8_t *image, size_t length, const value *variables) {
    switch (type) {
    case F64: return attempt_f64(image, length, variables);
    case F32: return attempt_f32(image, length, variables);
    case I32: return attempt_i32(image, length, variables);
    case I64: return attempt_i64(image, length, variables);
    default: return attempt_q16(image, length, variables);
    }
}
