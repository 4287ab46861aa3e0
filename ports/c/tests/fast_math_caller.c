/* exprloom_run_finite is compiled with its caller, so it must work under -ffast-math. This gives it
 * each kind of float as the value of `x`, which is the formula, and of an unused variable. */
#include <assert.h>
#include <string.h>

#include "exprloom.h"
#include "identity_f32.h"
#include "identity_f64.h"

static const char *const names[] = {"x"};

#define DEFINE(suffix, type, bits_type)                                                            \
    static void expect_##suffix(bits_type magnitude, int32_t status) {                             \
        static const exprloom_bindings_##suffix bindings = {names, 1, NULL, 0, NULL, NULL};        \
        exprloom_program_##suffix program = {{0}};                                                 \
        assert(!exprloom_load_##suffix(&program, identity_##suffix##_image,                        \
                                       sizeof identity_##suffix##_image, &bindings));              \
        for (unsigned trial = 0; trial < 4; trial++) {                                             \
            const bits_type bits = magnitude | (bits_type)(trial / 2) << (8 * sizeof(type) - 1);   \
            type variables[2] = {0, 0};                                                            \
            memcpy(&variables[trial % 2], &bits, sizeof bits);                                     \
            assert(exprloom_run_finite_##suffix(&program, NULL, variables, 2, NULL, 0, NULL,       \
                                                NULL) == status);                                  \
        }                                                                                          \
    }

DEFINE(f32, float, uint32_t)
DEFINE(f64, double, uint64_t)

int main(void) {
    expect_f32(0, EXPRLOOM_OK);
    expect_f32(0x7F7FFFFF, EXPRLOOM_OK);
    expect_f32(0x7F800000, EXPRLOOM_OVERFLOW);
    expect_f32(0x7F800001, EXPRLOOM_DOMAIN);
    expect_f32(0x7FC00000, EXPRLOOM_DOMAIN);
    expect_f64(0, EXPRLOOM_OK);
    expect_f64(0x7FEFFFFFFFFFFFFF, EXPRLOOM_OK);
    expect_f64(0x7FF0000000000000, EXPRLOOM_OVERFLOW);
    expect_f64(0x7FF0000000000001, EXPRLOOM_DOMAIN);
    expect_f64(0x7FF8000000000000, EXPRLOOM_DOMAIN);
    return 0;
}
