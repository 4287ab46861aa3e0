/* exprloom for C99: load, run and compile formulas. Nothing here allocates or keeps global state.
 *
 * Each name comes once for each number type, with a suffix:
 *
 *     _f32 float     _f64 double     _i32 int32_t     _i64 int64_t     _q16 int32_t, in 1/65536s
 *
 * Link with --gc-sections, so that only what you use costs flash.
 */
#ifndef EXPRLOOM_H
#define EXPRLOOM_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A status. Later releases may add more. */
enum {
    EXPRLOOM_OK = 0,
    EXPRLOOM_BAD_ARGUMENT = 1, /* A null pointer, or a program that was never loaded. */
    EXPRLOOM_FAILED = 2,       /* A cause that has no code here. */

    /* From exprloom_load. */
    EXPRLOOM_NOT_AN_IMAGE = 10,
    EXPRLOOM_NEWER_VERSION = 11,
    EXPRLOOM_DAMAGED = 12,
    EXPRLOOM_OTHER_NUMBER_TYPE = 13,
    EXPRLOOM_OTHER_NAMES = 14,
    EXPRLOOM_NEEDS_MATH = 15,
    EXPRLOOM_BAD_INSTRUCTION = 16,

    /* From exprloom_run. The detail's start is the instruction's offset. */
    EXPRLOOM_OVERFLOW = 20,
    EXPRLOOM_DIVISION_BY_ZERO = 21,
    EXPRLOOM_DOMAIN = 22,
    EXPRLOOM_SHORT_BUFFER = 23,
    EXPRLOOM_FUNCTION_FAILED = 24,

    /* From exprloom_compile. The detail's start and end are bytes of the text. */
    EXPRLOOM_BAD_CHARACTER = 30,
    EXPRLOOM_BAD_LITERAL = 31,
    EXPRLOOM_MISSING_OPERAND = 32,
    EXPRLOOM_MISSING_OPERATOR = 33,
    EXPRLOOM_UNCLOSED_BRACKET = 34,
    EXPRLOOM_UNOPENED_BRACKET = 35,
    EXPRLOOM_MISPLACED_COMMA = 36,
    EXPRLOOM_MISPLACED_ASSIGNMENT = 37,
    EXPRLOOM_UNKNOWN_VARIABLE = 38,
    EXPRLOOM_UNKNOWN_FUNCTION = 39,
    EXPRLOOM_AMBIGUOUS_NAME = 40,
    EXPRLOOM_UNSUPPORTED = 41,
    EXPRLOOM_BUFFER_TOO_SMALL = 42,
    EXPRLOOM_SCRATCH_TOO_SMALL = 43,
    EXPRLOOM_TOO_LARGE = 44
};

/* A few words for a status. */
const char *exprloom_message(int32_t status);

/* More about a failure. Pass NULL if the status is enough. */
typedef struct {
    size_t start, end;
    size_t needed; /* Bytes of buffer, or entries of scratch, if there were too few. */
    int32_t code;  /* What a function returned, with EXPRLOOM_FUNCTION_FAILED. */
} exprloom_detail;

/* A function's flags. */
enum {
    EXPRLOOM_VARIADIC = 1, /* It takes `arity` arguments or more. */
    EXPRLOOM_PURE = 2      /* The compiler may call it. */
};

/* exprloom_compile's options. */
enum {
    EXPRLOOM_NO_FOLDING = 1,
    EXPRLOOM_NO_ASSIGNMENT = 2,
    EXPRLOOM_NO_OPERATOR_CALLS = 4
};

/* One entry of the compiler's working memory. */
typedef struct {
    uint64_t opaque[4];
} exprloom_scratch;

#define EXPRLOOM_DECLARE(suffix, type)                                                             \
    typedef struct {                                                                               \
        const char *name; /* UTF-8. It may be an operator, such as "+". */                         \
        uint8_t arity, flags;                                                                      \
        /* Returns 0, or a code that ends the run. It must not touch the run's buffers. */         \
        int32_t (*call)(void *context, const type *arguments, size_t count, type *result);         \
    } exprloom_function_##suffix;                                                                  \
                                                                                                   \
    /* The built-in functions. Arithmetic, comparisons and `if` work without them. */              \
    typedef struct exprloom_library_##suffix exprloom_library_##suffix;                            \
    extern const exprloom_library_##suffix exprloom_math_##suffix;                                 \
                                                                                                   \
    typedef struct {                                                                               \
        const char *const *variables; /* NULL, if `find_variable` knows the names. */              \
        size_t variable_count;                                                                     \
        const exprloom_function_##suffix *functions;                                               \
        size_t function_count;                                                                     \
        const exprloom_library_##suffix *library; /* &exprloom_math_…, or NULL. */                 \
        /* Optional: a variable's index, or -1. The name does not end in a NUL. */                 \
        int32_t (*find_variable)(const char *name, size_t length);                                 \
    } exprloom_bindings_##suffix;                                                                  \
                                                                                                   \
    /* Start it as {{0}}. It points into its image and its bindings, which must outlive it. */     \
    typedef struct {                                                                               \
        void *opaque[8];                                                                           \
    } exprloom_program_##suffix;                                                                   \
                                                                                                   \
    /* Verifies an image. On failure, the program stays as it was. */                              \
    int32_t exprloom_load_##suffix(exprloom_program_##suffix *program, const void *image,          \
                                   size_t length, const exprloom_bindings_##suffix *bindings);     \
                                                                                                   \
    /* How many values of scratch a run needs. */                                                  \
    size_t exprloom_scratch_length_##suffix(const exprloom_program_##suffix *program);             \
                                                                                                   \
    /* Runs on the variables' current values; assignments write to them. `result` may be NULL. */  \
    int32_t exprloom_run_##suffix(const exprloom_program_##suffix *program, void *context,         \
                                  type *variables, size_t variable_count, type *scratch,           \
                                  size_t scratch_length, type *result, exprloom_detail *detail);   \
                                                                                                   \
    /* Compiles EmExpr. `*size` is the buffer's size going in, and the image's coming out. With    \
     * a size of 0 it is a dry run, and the detail says how much is needed. */                     \
    int32_t exprloom_compile_##suffix(const char *text, const exprloom_bindings_##suffix *bindings, \
                                      void *context, uint32_t options, void *buffer, size_t *size, \
                                      exprloom_scratch *scratch, size_t scratch_length,            \
                                      exprloom_detail *detail);                                    \
                                                                                                   \
    /* The same for cexpr, which has C's operators, casts and literals. */                         \
    int32_t exprloom_compile_cexpr_##suffix(                                                       \
        const char *text, const exprloom_bindings_##suffix *bindings, void *context,               \
        uint32_t options, void *buffer, size_t *size, exprloom_scratch *scratch,                   \
        size_t scratch_length, exprloom_detail *detail);

EXPRLOOM_DECLARE(f32, float)
EXPRLOOM_DECLARE(f64, double)
EXPRLOOM_DECLARE(i32, int32_t)
EXPRLOOM_DECLARE(i64, int64_t)
EXPRLOOM_DECLARE(q16, int32_t)
#undef EXPRLOOM_DECLARE

#ifdef __cplusplus
}
#endif

#endif
