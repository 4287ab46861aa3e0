/* exprloom for C99: load, run and compile formulas. Nothing here allocates or keeps global state.
 *
 * Each name comes once for each number type, with a suffix:
 *
 *     _f32 float     _f64 double     _i32 int32_t     _i64 int64_t     _q16 int32_t, in 1/65536s
 *
 * Either exprloom.c or the Rust library implements it; only the Rust library can compile.
 * Link with --gc-sections, so that only what you use costs flash.
 */
#ifndef EXPRLOOM_H
#define EXPRLOOM_H

#include <float.h>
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

/* The length of the image at the start of a padded slot, going by its header; or 0 if there is
 * none. Give that length to exprloom_load, which checks the rest. */
size_t exprloom_image_length(const void *slot, size_t size);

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
enum { EXPRLOOM_NO_FOLDING = 1, EXPRLOOM_NO_ASSIGNMENT = 2, EXPRLOOM_NO_OPERATOR_CALLS = 4 };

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
    /* Built-in functions, such as &exprloom_ln_f32. Only those that a library lists cost flash,   \
     * and exprloom_math_… lists them all. Arithmetic, comparisons and `if` need none. */        \
    typedef struct exprloom_routine_##suffix exprloom_routine_##suffix;                            \
    typedef struct exprloom_library_##suffix {                                                     \
        const exprloom_routine_##suffix *const *routines;                                          \
        size_t count;                                                                              \
    } exprloom_library_##suffix;                                                                   \
    extern const exprloom_library_##suffix exprloom_math_##suffix;                                 \
                                                                                                   \
    typedef struct {                                                                               \
        const char *const *variables; /* NULL, if `find_variable` knows the names. */              \
        size_t variable_count;                                                                     \
        const exprloom_function_##suffix *functions;                                               \
        size_t function_count;                                                                     \
        const exprloom_library_##suffix *library; /* Yours, &exprloom_math_…, or NULL. */        \
        /* Optional: a variable's index, or -1. The name does not end in a NUL. Without names,     \
         * an image records the answers, if its buffer has room, and loading checks them. */       \
        int32_t (*find_variable)(const char *name, size_t length);                                 \
    } exprloom_bindings_##suffix;                                                                  \
                                                                                                   \
    /* Start it as {{0}}. It points into its image and its bindings, which must outlive it and     \
     * stay as they are. So load again after you compile or receive into its buffer. */            \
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
    /* Runs on the variables' current values; assignments write to them. `result` may be NULL, or  \
     * a variable. The variables, the scratch and the image must not overlap. */                   \
    int32_t exprloom_run_##suffix(const exprloom_program_##suffix *program, void *context,         \
                                  type *variables, size_t variable_count, type *scratch,           \
                                  size_t scratch_length, type *result, exprloom_detail *detail);   \
                                                                                                   \
    /* Compiles EmExpr. `*size` is the buffer's size going in, and the image's coming out. With    \
     * a size of 0 it is a dry run, and the detail says how much is needed. If the buffer holds    \
     * an image, a dry run comes first, so that a failure leaves it whole. The text, the buffer    \
     * and the scratch must not overlap. */                                                        \
    int32_t exprloom_compile_##suffix(                                                             \
        const char *text, const exprloom_bindings_##suffix *bindings, void *context,               \
        uint32_t options, void *buffer, size_t *size, exprloom_scratch *scratch,                   \
        size_t scratch_length, exprloom_detail *detail);                                           \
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

#if defined __cplusplus || (defined __STDC_VERSION__ && __STDC_VERSION__ >= 199901L)
/* In floats nothing fails: a bad input gives NaN or an infinity. exprloom_run_finite is
 * exprloom_run, but reports those in the result or a variable, as EXPRLOOM_DOMAIN and
 * EXPRLOOM_OVERFLOW. It sees only those final values, so 1 / (1 / x) gives 0 for an x of 0.
 * It tests the bits, because -ffast-math lets a compiler drop any comparison that would find NaN.
 */
#define EXPRLOOM_DEFINE(suffix, type, bits_type, digits)                                           \
    static inline int32_t exprloom_run_finite_##suffix(                                            \
        const exprloom_program_##suffix *program, void *context, type *variables,                  \
        size_t variable_count, type *scratch, size_t scratch_length, type *result,                 \
        exprloom_detail *detail) {                                                                 \
        type value = 0;                                                                            \
        const int32_t status = exprloom_run_##suffix(program, context, variables, variable_count,  \
                                                     scratch, scratch_length, &value, detail);     \
        if (status != EXPRLOOM_OK) return status;                                                  \
        for (size_t index = 0; index <= (variables ? variable_count : 0); index++) {               \
            const type *const x = index == 0 ? &value : &variables[index - 1];                     \
            bits_type bits = 0;                                                                    \
            for (size_t byte = 0; byte < sizeof(type); byte++)                                     \
                ((unsigned char *)&bits)[byte] = ((const unsigned char *)x)[byte];                 \
            const bits_type magnitude = (bits_type)-1 >> 1,                                        \
                            fraction = ((bits_type)1 << (digits - 1)) - 1;                         \
            if (((bits | fraction) & magnitude) == magnitude)                                      \
                return bits & fraction ? EXPRLOOM_DOMAIN : EXPRLOOM_OVERFLOW;                      \
        }                                                                                          \
        if (result) *result = value;                                                               \
        return EXPRLOOM_OK;                                                                        \
    }

EXPRLOOM_DEFINE(f32, float, uint32_t, FLT_MANT_DIG)
#if DBL_MANT_DIG == 53
EXPRLOOM_DEFINE(f64, double, uint64_t, DBL_MANT_DIG)
#endif
#undef EXPRLOOM_DEFINE
#endif

/* The built-in functions, by the names that `exprloom inspect` gives. Every type has these. */
#define EXPRLOOM_EVERY_TYPE(s)                                                                     \
    extern const exprloom_routine_##s exprloom_pow_##s, exprloom_min_##s, exprloom_max_##s,        \
        exprloom_abs_##s, exprloom_mod_##s, exprloom_fmod_##s, exprloom_floor_##s,                 \
        exprloom_ceil_##s, exprloom_round_##s, exprloom_trunc_##s, exprloom_sign_##s,              \
        exprloom_bitand_##s, exprloom_bitor_##s, exprloom_bitxor_##s, exprloom_bitnot_##s,         \
        exprloom_shl_##s, exprloom_shr_##s, exprloom_int8_##s, exprloom_uint8_##s,                 \
        exprloom_int16_##s, exprloom_int32_##s, exprloom_isnan_##s;

/* Floats and q16 have these. */
#define EXPRLOOM_FRACTIONS(s)                                                                      \
    extern const exprloom_routine_##s exprloom_sqrt_##s, exprloom_ln_##s, exprloom_exp_##s,        \
        exprloom_sin_##s, exprloom_cos_##s, exprloom_log10_##s, exprloom_log2_##s;

/* Floats and integers have these. */
#define EXPRLOOM_COUNTING(s)                                                                       \
    extern const exprloom_routine_##s exprloom_factorial_##s, exprloom_gcd_##s, exprloom_lcm_##s,  \
        exprloom_ncr_##s, exprloom_npr_##s, exprloom_uint16_##s;

/* Only floats have these. */
#define EXPRLOOM_FLOATS(s)                                                                         \
    extern const exprloom_routine_##s exprloom_tan_##s, exprloom_atan2_##s, exprloom_hypot_##s,    \
        exprloom_cbrt_##s, exprloom_asin_##s, exprloom_acos_##s, exprloom_atan_##s,                \
        exprloom_sinh_##s, exprloom_cosh_##s, exprloom_tanh_##s, exprloom_fmin_##s,                \
        exprloom_fmax_##s, exprloom_fdim_##s, exprloom_copysign_##s, exprloom_ldexp_##s,           \
        exprloom_fma_##s, exprloom_sind_##s, exprloom_cosd_##s, exprloom_tand_##s,                 \
        exprloom_asind_##s, exprloom_acosd_##s, exprloom_atand_##s, exprloom_atan2d_##s,           \
        exprloom_root_##s, exprloom_roundto_##s, exprloom_rint_##s, exprloom_exp2_##s,             \
        exprloom_expm1_##s, exprloom_log1p_##s, exprloom_logb_##s, exprloom_asinh_##s,             \
        exprloom_acosh_##s, exprloom_atanh_##s, exprloom_tgamma_##s, exprloom_lgamma_##s,          \
        exprloom_erf_##s, exprloom_erfc_##s, exprloom_remainder_##s, exprloom_nextafter_##s,       \
        exprloom_logbase_##s, exprloom_polygamma_##s;

EXPRLOOM_EVERY_TYPE(f32)
EXPRLOOM_FRACTIONS(f32)
EXPRLOOM_COUNTING(f32)
EXPRLOOM_FLOATS(f32)
EXPRLOOM_EVERY_TYPE(f64)
EXPRLOOM_FRACTIONS(f64)
EXPRLOOM_COUNTING(f64)
EXPRLOOM_FLOATS(f64)
EXPRLOOM_EVERY_TYPE(i32)
EXPRLOOM_COUNTING(i32)
EXPRLOOM_EVERY_TYPE(i64)
EXPRLOOM_COUNTING(i64)
EXPRLOOM_EVERY_TYPE(q16)
EXPRLOOM_FRACTIONS(q16)
extern const exprloom_routine_f64 exprloom_uint32_f64;
extern const exprloom_routine_i64 exprloom_uint32_i64;
#undef EXPRLOOM_EVERY_TYPE
#undef EXPRLOOM_FRACTIONS
#undef EXPRLOOM_COUNTING
#undef EXPRLOOM_FLOATS

#ifdef __cplusplus
}
#endif

#endif
