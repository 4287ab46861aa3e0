/* Checks that the header and the library agree. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "exprloom.h"

static int32_t sum(void *calls, const int32_t *arguments, size_t count, int32_t *result) {
    ++*(int *)calls;
    for (*result = 0; count > 0; count--) *result += arguments[count - 1];
    return *result < 0 ? -7 : 0;
}

/* s0 to s9, of which the bindings have two. */
static int32_t find_sensor(const char *name, size_t length) {
    return length == 2 && name[0] == 's' ? name[1] - '0' : -1;
}

static const exprloom_function_i32 functions[] = {
    {"sum", 1, EXPRLOOM_VARIADIC | EXPRLOOM_PURE, sum}};
static const exprloom_bindings_i32 bindings = {NULL, 2, functions, 1, NULL, find_sensor};
static unsigned char buffer[128];
static exprloom_scratch scratch[8];
static exprloom_detail detail;
static size_t size;
static int calls;

static int32_t compile(const char *text, uint32_t options, size_t room) {
    size = room;
    return exprloom_compile_i32(text, &bindings, &calls, options, buffer, &size, scratch, 8,
                                &detail);
}

static int32_t run(const char *text, int32_t *result) {
    exprloom_program_i32 program = {{0}};
    int32_t variables[] = {6, 0}, slots[8], status = compile(text, 0, sizeof buffer);
    if (status != EXPRLOOM_OK) return status;
    assert(exprloom_load_i32(&program, buffer, size, &bindings) == EXPRLOOM_OK);
    assert(exprloom_load_i32(&program, buffer, size - 1, &bindings) == EXPRLOOM_DAMAGED);
    return exprloom_run_i32(&program, &calls, variables, 2, slots,
                            exprloom_scratch_length_i32(&program), result, &detail);
}

#define CHECK_TYPE(suffix, type, text, expected)                                                   \
    do {                                                                                           \
        const exprloom_bindings_##suffix math = {NULL, 0, NULL, 0, &exprloom_math_##suffix, NULL}; \
        exprloom_program_##suffix program = {{0}};                                                 \
        type value;                                                                                \
        size = sizeof buffer;                                                                      \
        assert(!exprloom_compile_##suffix(text, &math, NULL, EXPRLOOM_NO_FOLDING, buffer, &size,   \
                                          scratch, 8, NULL));                                      \
        assert(!exprloom_load_##suffix(&program, buffer, size, &math));                            \
        assert(!exprloom_run_##suffix(&program, NULL, NULL, 0, NULL, 0, &value, NULL));            \
        assert(value == expected);                                                                 \
    } while (0)

static int compiles_cexpr(void) {
    static const char *const bytes[] = {"A", "B"};
    static const exprloom_bindings_i32 with_bits = {bytes, 2, NULL, 0, &exprloom_math_i32, NULL};
    unsigned char image[64];
    size_t size = sizeof image;
    exprloom_scratch room[8];
    exprloom_program_i32 program = {{0}};
    int32_t values[] = {255, 156}, slots[4], result = 0;
    return !exprloom_compile_cexpr_i32("A ? (int16_t)(A << 8 | B) : 0x0", &with_bits, NULL, 0,
                                       image, &size, room, 8, NULL) &&
           !exprloom_load_i32(&program, image, size, &with_bits) &&
           !exprloom_run_i32(&program, NULL, values, 2, slots, 4, &result, NULL) && result == -100;
}

static int32_t find_swapped(const char *name, size_t length) {
    return find_sensor(name, length) < 0 ? -1 : !find_sensor(name, length);
}

static void refuses_other_bindings(void) {
    static const exprloom_function_i32 unfinished[] = {{"sum", 1, EXPRLOOM_VARIADIC, NULL}};
    static const exprloom_bindings_i32 swapped = {NULL, 2, functions, 1, NULL, find_swapped},
                                       without_sum = {NULL, 2, unfinished, 1, NULL, find_sensor};
    exprloom_program_i32 program = {{0}};
    const char *const texts[] = {"s0 - s1", "s1", "s1*s1 + 3"};
    for (int text = 0; text < 3; text++) {
        assert(compile(texts[text], 0, 0) == EXPRLOOM_BUFFER_TOO_SMALL);
        assert(compile(texts[text], 0, detail.needed) == EXPRLOOM_OK);
        assert(exprloom_load_i32(&program, buffer, size, &swapped) == EXPRLOOM_OTHER_NAMES);
        assert(exprloom_load_i32(&program, buffer, size, &without_sum) == EXPRLOOM_OK);
    }
    assert(compile("sum(s0, 1)", 0, sizeof buffer) == EXPRLOOM_OK);
    assert(exprloom_load_i32(&program, buffer, size, &without_sum) == EXPRLOOM_BAD_ARGUMENT);
}

static void survives_a_failed_compile(void) {
    exprloom_program_i32 program = {{0}};
    int32_t variables[] = {6, 1}, result;
    assert(compile("s0 * 7", 0, sizeof buffer) == EXPRLOOM_OK);
    assert(exprloom_load_i32(&program, buffer, size, &bindings) == EXPRLOOM_OK);
    assert(compile("s1 + 2 + 3 *", 0, sizeof buffer) == EXPRLOOM_MISSING_OPERAND);
    assert(compile("s1 + 2 + 3 + 4 + 5", 0, 32) == EXPRLOOM_BUFFER_TOO_SMALL);
    assert(!exprloom_run_i32(&program, NULL, variables, 2, NULL, 0, &result, NULL) && result == 42);
}

static int32_t run_finite(const char *text, float x) {
    static const char *const names[] = {"x"};
    static const exprloom_bindings_f32 floats = {names, 1, NULL, 0, NULL, NULL};
    exprloom_program_f32 program = {{0}};
    size = sizeof buffer;
    assert(!exprloom_compile_f32(text, &floats, NULL, 0, buffer, &size, scratch, 8, NULL));
    assert(!exprloom_load_f32(&program, buffer, size, &floats));
    return exprloom_run_finite_f32(&program, NULL, &x, 1, NULL, 0, NULL, NULL);
}

int main(void) {
    const exprloom_program_i32 never_loaded = {{0}};
    int32_t result;

    assert(run("sum(s0, 1, sum(2, 3))", &result) == EXPRLOOM_OK && result == 12 && calls == 2);
    assert(run("sum(s0, -9)", &result) == EXPRLOOM_FUNCTION_FAILED && detail.code == -7);
    assert(run("s0 / s1", &result) == EXPRLOOM_DIVISION_BY_ZERO && detail.start == 1);
    assert(run("1 + s2", &result) == EXPRLOOM_UNKNOWN_VARIABLE && detail.start == 4 &&
           detail.end == 6);
    assert(run("s0 % 4", &result) == EXPRLOOM_UNSUPPORTED);
    assert(run("1 + \xFF", &result) == EXPRLOOM_BAD_CHARACTER && detail.start == 4);
    assert(run("((((((((((1))))))))))", &result) == EXPRLOOM_SCRATCH_TOO_SMALL &&
           detail.needed >= 10);

    assert(compile("s0 = 1", EXPRLOOM_NO_ASSIGNMENT, 128) == EXPRLOOM_MISPLACED_ASSIGNMENT);
    assert(compile("-(1, 2)", EXPRLOOM_NO_OPERATOR_CALLS, 128) == EXPRLOOM_MISPLACED_COMMA);
    assert(compile("s0 * 3", 0, 0) == EXPRLOOM_BUFFER_TOO_SMALL);
    assert(compile("s0 * 3", 0, detail.needed) == EXPRLOOM_OK);
    assert(compile(NULL, 0, 0) == EXPRLOOM_BAD_ARGUMENT);
    assert(exprloom_run_i32(&never_loaded, NULL, NULL, 0, NULL, 0, NULL, NULL) ==
           EXPRLOOM_BAD_ARGUMENT);
    assert(strcmp(exprloom_message(EXPRLOOM_TOO_LARGE), "the formula is too large") == 0);

    CHECK_TYPE(f32, float, "sqrt(6.25)", 2.5f);
    CHECK_TYPE(f64, double, "0.1 + 0.2", 0.1 + 0.2);
    CHECK_TYPE(i64, int64_t, "2^40", INT64_C(1) << 40);
    CHECK_TYPE(q16, int32_t, "sqrt(6.25)", 0x28000);
    assert(compiles_cexpr());
    refuses_other_bindings();
    survives_a_failed_compile();
    assert(run_finite("x / x", 2) == EXPRLOOM_OK && run_finite("x / x", 0) == EXPRLOOM_DOMAIN);
    assert(run_finite("x = -1 / x; 3", 0) == EXPRLOOM_OVERFLOW);
    puts("the C interface holds");
    return 0;
}
