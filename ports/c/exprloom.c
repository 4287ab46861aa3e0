/* exprloom's loader, verifier and machine in C99: all of exprloom.h but exprloom_compile.
 *
 * It uses no heap, recursion or mutable global. docs/image-format.md specifies what it reads.
 * Compile with -ffunction-sections -fdata-sections and link with --gc-sections, so that only the
 * types and functions that you name cost flash.
 *
 * The first half of the file is shared by all number types. It ends by including the second half
 * once for each type, as T.
 */
#ifndef EXPRLOOM_SUFFIX

#include "include/exprloom.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

/* Results must follow IEEE 754, so this file refuses the flags that let a compiler ignore it. */
#if defined __FAST_MATH__ || defined __ARM_FP_FAST || defined _M_FP_FAST
#error "-ffast-math changes results: compile this file without it"
#elif defined __FINITE_MATH_ONLY__ && __FINITE_MATH_ONLY__
#error "-ffinite-math-only changes results: compile this file without it"
#elif defined __ASSOCIATIVE_MATH__ || defined __RECIPROCAL_MATH__ || defined __NO_SIGNED_ZEROS__
#error "-funsafe-math-optimizations, or a part of it, changes results: compile this file without it"
#endif

typedef char fsingle_precision_constant_changes_results[sizeof 0.1 == sizeof(double) ? 1 : -1];

/* Clang and older versions of GCC have no macros for the parts of -ffast-math. But with one of
 * those, the optimiser claims to know one of these answers, which depend on the arguments. */
#ifdef __has_attribute
#if __has_attribute(error)
void exprloom_refuse_flags(void)
    __attribute__((error("a part of -ffast-math changes results: compile this file without it")));

__attribute__((always_inline)) static inline bool have_same_bits(float x, float y) {
    uint32_t x_bits, y_bits;
    __builtin_memcpy(&x_bits, &x, sizeof x);
    __builtin_memcpy(&y_bits, &y, sizeof y);
    return x_bits == y_bits;
}

__attribute__((used)) static void check_flags(float x, float y) {
    const bool is_nan = __builtin_isnan(x), is_infinite = __builtin_isinf(x);
    const bool ignores_zero = have_same_bits(x + 0.0f, x);
    const bool cancels = have_same_bits(x + y - y, x);
    const bool divides_alike = have_same_bits(x / 3, x * (1.0f / 3));
    if (__builtin_constant_p(is_nan) || __builtin_constant_p(is_infinite) ||
        __builtin_constant_p(ignores_zero) || __builtin_constant_p(cancels) ||
        __builtin_constant_p(divides_alike)) {
        exprloom_refuse_flags();
    }
}
#endif
#endif

/* C leaves these two to the compiler. Every known one agrees. */
typedef char right_shifts_keep_the_sign[-1 >> 1 == -1 ? 1 : -1];
typedef char conversions_wrap[(int8_t)UINT8_C(255) == -1 ? 1 : -1];

/* AVR's library lacks C99's rarer functions. */
#ifdef __AVR__
#define HAS_WHOLE_LIBM 0
#else
#define HAS_WHOLE_LIBM 1
#endif

#ifdef __AVR__
/* avr-libc's fma returns a huge number when the product underflows. It is not fused anyway. */
#undef fmaf
#define fmaf(x, y, z) ((x) * (y) + (z))
/* Its sin and cos can pass 1, and then acos(cos(x)) is NaN. */
static float clamp_wave(float x) { return x > 1 ? 1 : x < -1 ? -1 : x; }
#else
#define clamp_wave(x) (x)
#endif

/* In picolibc 1.8, floor and ceil are wrong for some doubles above 2^21, and trunc for some huge
 * numbers. Its round, floorf and ceilf are right. */
#ifdef __PICOLIBC__
static double floor_by_rounding(double x) {
    const double nearest = round(x);
    return nearest > x ? nearest - 1 : nearest;
}
#define floor(x) floor_by_rounding(x)
#define ceil(x) (-floor(-(x)))
#define trunc(x) copysign(floor(fabs(x)), x)
#define truncf(x) copysignf(floorf(fabsf(x)), x)
#endif

#define COUNT(array) (sizeof(array) / sizeof(*(array)))

/* ---- Statuses ------------------------------------------------------------------------------ */

const char *exprloom_message(int32_t status) {
    switch (status) {
    case EXPRLOOM_OK: return "no error";
    case EXPRLOOM_BAD_ARGUMENT: return "a null pointer, or a program that was never loaded";
    case EXPRLOOM_FAILED: return "failed";
    case EXPRLOOM_NOT_AN_IMAGE: return "not an exprloom image";
    case EXPRLOOM_NEWER_VERSION:
        return "the image has a format version that this build does not read";
    case EXPRLOOM_DAMAGED: return "the image is damaged or incomplete";
    case EXPRLOOM_OTHER_NUMBER_TYPE: return "the image is for another number type";
    case EXPRLOOM_OTHER_NAMES: return "the image was built for other variables or functions";
    case EXPRLOOM_NEEDS_MATH: return "the image needs a built-in function that the bindings lack";
    case EXPRLOOM_BAD_INSTRUCTION: return "the image has an invalid instruction";
    case EXPRLOOM_OVERFLOW: return "the result is out of range";
    case EXPRLOOM_DIVISION_BY_ZERO: return "division by zero";
    case EXPRLOOM_DOMAIN: return "the operation is not defined for these values";
    case EXPRLOOM_SHORT_BUFFER: return "too few variables or too little scratch space";
    case EXPRLOOM_FUNCTION_FAILED: return "a function failed";
    case EXPRLOOM_BAD_CHARACTER: return "unknown character";
    case EXPRLOOM_BAD_LITERAL: return "not a number that the type can hold";
    case EXPRLOOM_MISSING_OPERAND: return "a value is missing";
    case EXPRLOOM_MISSING_OPERATOR: return "an operator is missing";
    case EXPRLOOM_UNCLOSED_BRACKET: return "this bracket is never closed";
    case EXPRLOOM_UNOPENED_BRACKET: return "this bracket closes nothing";
    case EXPRLOOM_MISPLACED_COMMA: return "a comma outside a function's brackets";
    case EXPRLOOM_MISPLACED_ASSIGNMENT: return "`=` cannot stand here";
    case EXPRLOOM_UNKNOWN_VARIABLE: return "unknown variable";
    case EXPRLOOM_UNKNOWN_FUNCTION: return "no such function takes that many arguments";
    case EXPRLOOM_AMBIGUOUS_NAME: return "both a variable and a function";
    case EXPRLOOM_UNSUPPORTED: return "not available on this device";
    case EXPRLOOM_BUFFER_TOO_SMALL: return "the image buffer is too small";
    case EXPRLOOM_SCRATCH_TOO_SMALL: return "the scratch space is too small";
    case EXPRLOOM_TOO_LARGE: return "the formula is too large";
    default: return "unknown status";
    }
}

static int report(exprloom_detail *detail, int status, size_t offset, int32_t code) {
    if (detail) {
        detail->start = detail->end = offset;
        detail->needed = 0;
        detail->code = code;
    }
    return status;
}

/* ---- The container ------------------------------------------------------------------------- */

enum { VERSION = 1, FIXED_HEADER = 9, CHECKSUM = 4, WORD = 3, NAME_END = 0xFF };

/* The header's counts, in their order. */
enum { VARIABLES, FUNCTIONS, WORDS, CONSTANT_BYTES, NAME_BYTES, COUNTS };

/* An image whose checksum and lengths hold. Its code is not verified yet. */
typedef struct {
    uint8_t number_type;
    uint32_t signature, counts[COUNTS];
    const uint8_t *code, *constants;
} sections;

/* CRC-32 of one more byte. The CRC of nothing is 0. */
static uint32_t crc_with(uint32_t crc, uint8_t byte) {
    crc = ~crc ^ byte;
    for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1) * UINT32_C(0xEDB88320);
    return ~crc;
}

static uint32_t crc_of(const uint8_t *byte, const uint8_t *end) {
    uint32_t crc = 0;
    while (byte != end) crc = crc_with(crc, *byte++);
    return crc;
}

static uint32_t crc_with_name(uint32_t crc, const char *name) {
    while (name && *name) crc = crc_with(crc, (uint8_t)*name++);
    return crc_with(crc, NAME_END);
}

static uint32_t read_u32(const uint8_t *bytes) {
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

/* Reads the header's counts, each LEB128 of at most four bytes. Gives the byte after, or NULL. */
static const uint8_t *read_counts(const uint8_t *byte, const uint8_t *end, uint32_t *counts) {
    for (int index = 0; index < COUNTS; index++) {
        int shift = 0;
        counts[index] = 0;
        do {
            if (byte == end || shift == 28) return NULL;
            counts[index] |= (uint32_t)(*byte & 0x7F) << shift;
            shift += 7;
        } while (*byte++ >= 0x80);
    }
    return byte;
}

/* Each count has 28 bits, so this cannot wrap. */
static uint32_t bytes_of_sections(const uint32_t *counts) {
    return counts[WORDS] * WORD + counts[CONSTANT_BYTES] + counts[NAME_BYTES];
}

static bool has_magic(const uint8_t *image, size_t length) {
    return image && length >= 3 && image[0] == 0xE8 && image[1] == 'L' && image[2] == 'M';
}

size_t exprloom_image_length(const void *slot, size_t size) {
    const uint8_t *const image = (const uint8_t *)slot;
    if (size < FIXED_HEADER || !has_magic(image, size) || image[3] != VERSION) return 0;
    uint32_t counts[COUNTS];
    const uint8_t *const rest = read_counts(image + FIXED_HEADER, image + size, counts);
    if (!rest) return 0;
    const uint32_t length = (uint32_t)(rest - image) + bytes_of_sections(counts) + CHECKSUM;
    return length <= size ? (size_t)length : 0;
}

static int read_sections(const uint8_t *image, size_t length, sections *found) {
    if (!has_magic(image, length)) return EXPRLOOM_NOT_AN_IMAGE;
    if (length > 3 && image[3] != VERSION) return EXPRLOOM_NEWER_VERSION;
    if (length < FIXED_HEADER + CHECKSUM) return EXPRLOOM_DAMAGED;

    const uint8_t *const end = image + length - CHECKSUM;
    if (crc_of(image, end) != read_u32(end)) return EXPRLOOM_DAMAGED;
    const uint8_t *const rest = read_counts(image + FIXED_HEADER, end, found->counts);
    if (!rest || bytes_of_sections(found->counts) != (size_t)(end - rest)) return EXPRLOOM_DAMAGED;

    const uint32_t name_bytes = found->counts[NAME_BYTES];
    found->number_type = image[4];
    found->signature = read_u32(image + 5);
    found->code = rest;
    found->constants = rest + found->counts[WORDS] * WORD;
    if (name_bytes > 0 && crc_of(end - name_bytes, end) != found->signature)
        return EXPRLOOM_DAMAGED;
    return EXPRLOOM_OK;
}

/* Whether the callback gives each variable the index that it gave the compiler. See "Look-ups" in
 * docs/image-format.md. */
static bool look_ups_hold(const sections *image, int32_t (*find)(const char *, size_t)) {
    uint32_t rest = image->counts[CONSTANT_BYTES];
    if (rest % 2 == 0) return true;
    for (uint8_t length; (length = image->constants[rest - 1]) > 0;) {
        if (rest < length + 4u) return false;
        rest -= length + 3u;
        const uint8_t *const name = image->constants + rest;
        const int32_t index = name[length] | (int32_t)name[length + 1] << 8;
        if (find((const char *)name, length) != index) return false;
    }
    return true;
}

/* ---- Instructions -------------------------------------------------------------------------- */

/* Code is a sequence of three-byte words:
 *
 *     00aaabbb  operand  operand     two of the first eight operations
 *     01oooooo  low      high        one operation, with a 16-bit argument
 *     11111111  low      high        the upper 16 bits of the next word's argument
 */
enum { SINGLE = 0x40, EXTEND = 0xFF };

enum {
    LOAD,
    STORE,
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    SUBTRACT_FROM,
    DIVIDE_INTO,
    LESS,
    LESS_OR_EQUAL,
    GREATER,
    GREATER_OR_EQUAL,
    EQUAL,
    NOT_EQUAL,
    AND,
    OR,
    XOR,
    NEGATE,
    NOT,
    TRUTH,
    POWER,
    APPLY,
    CALL,
    JUMP,
    JUMP_UNLESS
};

/* An operand's low two bits give its space, and the rest its index there. */
enum { VARIABLE, CONSTANT, SLOT, SPACES };

/* A built-in function's number gives its arity. */
enum { FIRST_BINARY = 128, FIRST_TERNARY = 240 };

static uint32_t argument_of(const uint8_t *word) { return word[1] | (uint32_t)word[2] << 8; }

/* How many values each space has. That of the slots is how many the code has used so far. */
typedef struct {
    uint32_t values[SPACES], most_slots;
} extent;

static void use_slots(extent *used, uint32_t slots) {
    if (used->values[SLOT] < slots) used->values[SLOT] = slots;
}

static bool exists(extent *used, uint32_t operand) {
    const uint32_t space = operand & 3, index = operand >> 2;
    if (space == SLOT && index < used->most_slots) use_slots(used, index + 1);
    return space < SPACES && index < used->values[space];
}

static bool may_access(extent *used, unsigned op, uint32_t operand) {
    return exists(used, operand) && !(op == STORE && (operand & 3) == CONSTANT);
}

/* Each test is a set of the four cases in which it holds. */
enum { IS_LESS = 1, IS_EQUAL = 2, IS_GREATER = 4, IS_UNORDERED = 8 };
enum { NONE_TRUE = 1, ONE_TRUE = 2, BOTH_TRUE = 4 };

static const uint8_t cases_of_test[] = {
    IS_LESS,    IS_LESS | IS_EQUAL,
    IS_GREATER, IS_GREATER | IS_EQUAL,
    IS_EQUAL,   IS_LESS | IS_GREATER | IS_UNORDERED,
    BOTH_TRUE,  ONE_TRUE | BOTH_TRUE,
    ONE_TRUE,
};

/* ---- A loaded program ---------------------------------------------------------------------- */

/* Its fields lie in the header's opaque pointers, and are copied one by one to keep a run quick. */
enum { CODE, CONSTANTS, BINDINGS, VARIABLE_COUNT, SLOT_COUNT };

typedef char a_size_fits_a_field[sizeof(size_t) <= sizeof(void *) ? 1 : -1];

#define GET(variable, program, field)                                                              \
    memcpy(&(variable), &(program)->opaque[field], sizeof(variable))
#define SET(program, field, variable)                                                              \
    memcpy(&(program)->opaque[field], &(variable), sizeof(variable))

static bool is_little_endian(void) {
    const uint16_t one = 1;
    return *(const uint8_t *)&one == 1;
}

/* ---- Bit operations and casts, which every type has by way of int64_t ------------------------ */

typedef int bit_operation(int64_t *x, int64_t y);

static int bits_and(int64_t *x, int64_t y) { return *x &= y, EXPRLOOM_OK; }
static int bits_or(int64_t *x, int64_t y) { return *x |= y, EXPRLOOM_OK; }
static int bits_xor(int64_t *x, int64_t y) { return *x ^= y, EXPRLOOM_OK; }

static int shift_right(int64_t *x, int64_t y) {
    if (y < 0) return EXPRLOOM_DOMAIN;
    *x >>= y < 63 ? y : 63;
    return EXPRLOOM_OK;
}

static int shift_left(int64_t *x, int64_t y) {
    if (y < 0) return EXPRLOOM_DOMAIN;
    if (*x == 0) return EXPRLOOM_OK;
    if (y > 63) return EXPRLOOM_OVERFLOW;
    const int64_t shifted = (int64_t)((uint64_t)*x << y);
    if (shifted >> y != *x) return EXPRLOOM_OVERFLOW;
    *x = shifted;
    return EXPRLOOM_OK;
}

/* Wraps into the 2^bits values from `least` up. */
static int64_t wrapped(int64_t x, int64_t least, uint32_t mask) {
    return (int64_t)(((uint64_t)x - (uint64_t)least) & mask) + least;
}

/* ---- 128-bit integers ---------------------------------------------------------------------- */

typedef struct {
    uint64_t high, low;
} u128;

static u128 unsigned_product(uint64_t x, uint64_t y) {
    const uint64_t x_low = (uint32_t)x, x_high = x >> 32, y_low = (uint32_t)y, y_high = y >> 32;
    const uint64_t first = x_high * y_low + (x_low * y_low >> 32);
    const uint64_t second = x_low * y_high + (uint32_t)first;
    const u128 product = {x_high * y_high + (first >> 32) + (second >> 32), x * y};
    return product;
}

/* In two's complement. */
static u128 signed_product(int64_t x, int64_t y) {
    u128 product = unsigned_product((uint64_t)x, (uint64_t)y);
    if (x < 0) product.high -= (uint64_t)y;
    if (y < 0) product.high -= (uint64_t)x;
    return product;
}

/* False if the product does not fit. */
static bool multiply_u128(u128 *x, uint64_t factor) {
    const u128 upper = unsigned_product(x->high, factor);
    *x = unsigned_product(x->low, factor);
    x->high += upper.low;
    return upper.high == 0 && x->high >= upper.low;
}

static void divide_u128(u128 *x, uint32_t divisor) {
    const uint64_t middle = x->high % divisor << 32 | x->low >> 32;
    const uint64_t last = middle % divisor << 32 | (uint32_t)x->low;
    x->high /= divisor;
    x->low = middle / divisor << 32 | last / divisor;
}

static void halve_u128(u128 *x) {
    x->low = x->low >> 1 | x->high << 63;
    x->high >>= 1;
}

static double nearest_double(u128 x) {
    /* The last bit remembers those that are dropped, so that there is one rounding. */
    int dropped = 0;
    for (; x.high > 0; dropped++) {
        const uint64_t last_bit = x.low & 1;
        halve_u128(&x);
        x.low |= last_bit;
    }
    return ldexp((double)x.low, dropped);
}

/* ---- The functions of q16.16, which work with 56 fractional bits and round once -------------- */

enum { FINE_BITS = 56 };
#define Q16_ONE INT32_C(0x10000)
#define FINE_ONE (INT64_C(1) << FINE_BITS)
#define FINE_LN_2 INT64_C(0xB17217F7D1CF7A)
#define FINE_LOG10_2 INT64_C(0x4D104D427DE7FC)
#define FINE_HALF_PI INT64_C(0x1921FB54442D184)

static int fit_32_bits(int64_t wide, int32_t *result) {
    if (wide < INT32_MIN || wide > INT32_MAX) return EXPRLOOM_OVERFLOW;
    *result = (int32_t)wide;
    return EXPRLOOM_OK;
}

static int64_t fine_product(int64_t x, int64_t y) {
    const u128 product = signed_product(x, y);
    return (int64_t)(product.high << (64 - FINE_BITS) | product.low >> FINE_BITS);
}

/* Rounds a value that has this many fractional bits, more than 16. */
static int narrow(int64_t value, int bits, int32_t *result) {
    return fit_32_bits(((value >> (bits - 17)) + 1) >> 1, result);
}

static int fixed_sqrt(int32_t *x) {
    if (*x < 0) return EXPRLOOM_DOMAIN;
    const uint64_t square = (uint64_t)*x << 18;
    uint32_t root = 0;
    for (uint32_t bit = UINT32_C(1) << 24; bit > 0; bit >>= 1) {
        if ((uint64_t)(root | bit) * (root | bit) <= square) root |= bit;
    }
    return narrow(root, 17, x);
}

/* The sine of x plus some quarter turns. */
static int fixed_sine(int32_t *x, unsigned quadrant) {
    /* Long division by a quarter turn, since the angle has 72 bits. */
    unsigned quarters = *x < 0 ? ~0u : 0;
    int64_t rest = *x < 0 ? *x + FINE_HALF_PI : *x;
    for (int bit = 16; bit < FINE_BITS; bit++) {
        const bool fits = 2 * rest >= FINE_HALF_PI;
        rest = 2 * rest - (fits ? FINE_HALF_PI : 0);
        quarters = 2 * quarters + fits;
    }
    quadrant = (quadrant + quarters) & 3;
    if (quadrant % 2 == 1) rest = FINE_HALF_PI - rest;

    const int64_t square = fine_product(rest, rest);
    int64_t series = FINE_ONE;
    for (int term = 7; term > 0; term--) {
        series = FINE_ONE - fine_product(series, square) / (2 * term * (2 * term + 1));
    }
    const int64_t magnitude = fine_product(series, rest);
    return narrow(quadrant < 2 ? magnitude : -magnitude, FINE_BITS, x);
}

/* e to the power of a fine number times a q16.16. */
static int fixed_exp(int64_t fine, int32_t factor, int32_t *result) {
    const u128 product = signed_product(fine, factor);
    const int64_t whole_part = (int64_t)product.high >> (FINE_BITS + 16 - 64);
    *result = 0;
    if (whole_part >= 16) return EXPRLOOM_OVERFLOW;
    if (whole_part < -16) return EXPRLOOM_OK;

    const int64_t exponent = (int64_t)(product.high << 48 | product.low >> 16);
    const int twos = (int)(exponent / FINE_LN_2) - (exponent % FINE_LN_2 < 0);
    if (twos >= 16) return EXPRLOOM_OVERFLOW;
    if (twos < -18) return EXPRLOOM_OK;

    const int64_t rest = exponent - twos * FINE_LN_2;
    int64_t series = FINE_ONE;
    for (int term = 14; term > 0; term--) series = FINE_ONE + fine_product(series, rest) / term;
    return narrow(series, FINE_BITS - twos, result);
}

/* Of a positive number. Each squaring gives one more bit. */
static int64_t fine_log2(int32_t x) {
    int64_t rest = x, logarithm = FINE_BITS - 16;
    for (; rest < FINE_ONE; rest *= 2) logarithm--;
    for (int step = 0; step < FINE_BITS; step++) {
        rest = fine_product(rest, rest);
        const int64_t bit = rest >> (FINE_BITS + 1);
        rest >>= bit;
        logarithm = 2 * logarithm + bit;
    }
    return logarithm;
}

/* `scale` is the logarithm of 2 to the base that is wanted. */
static int fixed_log(int32_t *x, int64_t scale) {
    return *x > 0 ? narrow(fine_product(fine_log2(*x), scale), FINE_BITS, x) : EXPRLOOM_DOMAIN;
}

static int fixed_pow(int32_t *x, int32_t exponent) {
    const int32_t base = *x;
    if (exponent == 0) return *x = Q16_ONE, EXPRLOOM_OK;
    if (base == 0) return exponent < 0 ? EXPRLOOM_DIVISION_BY_ZERO : EXPRLOOM_OK;
    if (base < 0 && exponent % Q16_ONE != 0) return EXPRLOOM_DOMAIN;
    const int32_t magnitude = base == INT32_MIN ? INT32_MAX : base < 0 ? -base : base;
    const int status = fixed_exp(fine_product(fine_log2(magnitude), FINE_LN_2), exponent, x);
    if (base < 0 && (exponent & Q16_ONE) != 0) *x = -*x;
    return status;
}

/* Rounds down, after adding `bias`. */
static int fixed_floor(int32_t *x, int32_t bias) {
    return fit_32_bits((((int64_t)*x + bias) >> 16) * Q16_ONE, x);
}

/* ---- Functions that libm lacks, in double precision for both float types ----------------------
 */

#define PI_RADIANS 3.14159265358979323846
#define NOT_A_NUMBER ((double)NAN)

static bool is_whole(double x) { return isfinite(x) && trunc(x) == x; }
static bool is_count(double x) { return is_whole(x) && x >= 0; }
static double to_degrees(double radians) { return radians / PI_RADIANS * 180; }

/* Reducing in degrees is exact, so the angles that people know by heart give exact results. */
static double sine_of_degrees(double degrees, int quadrant) {
    if (!isfinite(degrees)) return NOT_A_NUMBER;
    degrees = fmod(degrees, 360);
    const double quarters = round(degrees / 90), rest = degrees - 90 * quarters;
    const double radians = rest * (PI_RADIANS / 180);
    quadrant = ((int)quarters + quadrant) & 3;
    const double magnitude = quadrant % 2 == 1  ? cos(radians)
                             : fabs(rest) == 30 ? copysign(0.5, rest)
                             : fabs(rest) == 45 ? copysign(cos(PI_RADIANS / 4), rest)
                                                : sin(radians);
    return quadrant < 2 ? magnitude : 0 - magnitude;
}

static double asin_degrees(double x) { return fabs(x) == 0.5 ? 60 * x : to_degrees(asin(x)); }
static double acos_degrees(double x) { return fabs(x) == 0.5 ? 90 - 60 * x : to_degrees(acos(x)); }

/* Whether an estimate may have missed a whole answer by a rounding error. */
static bool is_nearly_whole(double x) { return fabs(round(x) - x) < 1e-9 * fabs(round(x)); }

static double root_of(double x, double degree) {
    if (degree == 0) return NOT_A_NUMBER;
    if (degree == 2) return sqrt(x);
    if (degree == 3) return cbrt(x);
    if (x < 0 && fabs(fmod(degree, 2)) != 1) return pow(x, 1 / degree);
    double root = pow(fabs(x), 1 / degree);
    if (is_nearly_whole(root) && pow(round(root), degree) == fabs(x)) root = round(root);
    return x < 0 ? -root : root;
}

/* A half is one as it is written: 1.005 is a little less in binary, and yet gives 1.01. */
static double round_to(double x, double places) {
    if (!is_whole(places)) return NOT_A_NUMBER;
    const double scale = pow(10, fabs(places));
    const double scaled = places >= 0 ? fabs(x) * scale : fabs(x) / scale;
    /* From here up, a float has no digits left to round away. */
    if (!(scaled < 1 / DBL_EPSILON)) return x;
    double whole = floor(scaled);
    if (fabs(x) >= (places >= 0 ? (whole + 0.5) / scale : (whole + 0.5) * scale)) whole += 1;
    return copysign(whole == 0 ? 0 : places >= 0 ? whole / scale : whole * scale, x);
}

static double gcd_of(double x, double y) {
    if (!is_whole(x) || !is_whole(y)) return NOT_A_NUMBER;
    while (y != 0) {
        const double rest = fmod(x, y);
        x = y;
        y = rest;
    }
    return fabs(x);
}

static double lcm_of(double x, double y) {
    const double divisor = gcd_of(x, y);
    return divisor == 0 ? 0 : fabs(x / divisor * y);
}

/* n (n - 1) ... for k factors, divided by k! if `unordered`. Exact while it fits 128 bits. */
static double falling_product(double n, double k, bool unordered) {
    if (!is_count(n) || !is_count(k)) return NOT_A_NUMBER;
    if (k > n) return 0;
    if (unordered) k = fmin(k, n - k);
    u128 exact = {0, 1};
    bool is_exact = n < 18446744073709551616.0;
    double result = 1;
    /* The result is at least 2^k, so it is infinite well before the last of these. */
    for (uint16_t step = 0; step < k && step < 1100; step++) {
        const uint32_t divisor = unordered ? step + 1u : 1;
        is_exact = is_exact && multiply_u128(&exact, (uint64_t)n - step);
        if (is_exact) divide_u128(&exact, divisor);
        result = is_exact ? nearest_double(exact) : result * ((n - step) / (double)divisor);
    }
    return result;
}

#if HAS_WHOLE_LIBM

static double log_to_base(double x, double base) {
    if (base == 2) return log2(x);
    if (base == 10) return log10(x);
    const double estimate = log(x) / log(base);
    return is_nearly_whole(estimate) && pow(base, round(estimate)) == x ? round(estimate)
                                                                        : estimate;
}

static double factorial_of(double x) {
    if (!is_count(x) || x > 170) return is_whole(x) && x < 0 ? NOT_A_NUMBER : tgamma(x + 1);
    /* A 120-bit product leaves one rounding, at the end. */
    u128 product = {0, 1};
    int dropped = 0;
    for (unsigned factor = 2; factor <= x; factor++) {
        for (; product.high >> 56 != 0; dropped++) halve_u128(&product);
        multiply_u128(&product, factor);
    }
    return ldexp(nearest_double(product), dropped);
}

enum { HIGHEST_ORDER = 20 };

static double polygamma_of_positive(int order, double x) {
    static const double bernoulli[] = {
        1.0 / 6,       -1.0 / 30, 1.0 / 42,      -1.0 / 30,     5.0 / 66,
        -691.0 / 2730, 7.0 / 6,   -3617.0 / 510, 43867.0 / 798, -174611.0 / 330,
    };
    const double n = order;
    double factorial = 1, sum = 0;
    for (int factor = 2; factor <= order; factor++) factorial *= factor;
    /* From 40 up, the asymptotic series is as exact as a double for every order. */
    for (; x < 40; x += 1) sum += pow(x, -n - 1);
    const double power = pow(x, -n);
    sum += (order == 0 ? -log(x) : power / n) + power / (2 * x);
    double term = power * (n + 1) / (2 * x * x), k = 2;
    for (size_t index = 0; index < COUNT(bernoulli); index++, k += 2) {
        sum += bernoulli[index] * term;
        term *= (n + k) * (n + k + 1) / ((k + 1) * (k + 2) * x * x);
    }
    return order % 2 == 0 ? -factorial * sum : factorial * sum;
}

/* Each derivative of cot is a polynomial in cot, since cot' = -1 - cot^2. */
static double cotangent_derivative(int order, double cotangent) {
    double coefficients[HIGHEST_ORDER + 3] = {0, 1}, value = 0;
    while (order-- > 0) {
        double from_below = 0;
        for (int power = 0; power <= HIGHEST_ORDER + 1; power++) {
            const double from_here = coefficients[power] * power;
            coefficients[power] = -coefficients[power + 1] * (power + 1) - from_below;
            from_below = from_here;
        }
    }
    for (int power = HIGHEST_ORDER + 1; power >= 0; power--) {
        value = value * cotangent + coefficients[power];
    }
    return value;
}

static double polygamma_of(double n, double x) {
    if (!is_count(n) || n > HIGHEST_ORDER || (x <= 0 && round(x) == x)) return NOT_A_NUMBER;
    const int order = (int)n;
    if (!(x < 0)) return polygamma_of_positive(order, x);
    /* The reflection formula, differentiated `order` times. */
    const double reflected = polygamma_of_positive(order, 1 - x);
    const double cotangent = 1 / tan(PI_RADIANS * (x - round(x)));
    return (order % 2 == 0 ? reflected : -reflected) -
           pow(PI_RADIANS, n + 1) * cotangent_derivative(order, cotangent);
}

#endif

/* ---- The five types ------------------------------------------------------------------------ */

#define PASTE(name, suffix) name##_##suffix
#define WITH_SUFFIX(name, suffix) PASTE(name, suffix)
#define TYPED(name) WITH_SUFFIX(name, EXPRLOOM_SUFFIX)

/* A built-in function finds its arguments in x[0], x[1] and x[2], and leaves its result in x[0]. */
#define FALLIBLE(name, number, status)                                                             \
    static int TYPED(name##_body)(T * x) { return status; }                                        \
    const TYPED(exprloom_routine) TYPED(name) = {number, TYPED(name##_body)};
#define FUNCTION(name, number, result) FALLIBLE(name, number, (x[0] = (T)(result), EXPRLOOM_OK))

/* The numbers that images know the types by. */
#define TYPE_F64 1
#define TYPE_F32 2
#define TYPE_I32 3
#define TYPE_I64 4
#define TYPE_Q16 5

#define EXPRLOOM_SUFFIX f32
#define NUMBER_TYPE TYPE_F32
#include "exprloom.c"

/* Where `double` has 32 bits there is no f64. */
#if DBL_MANT_DIG == 53
#define EXPRLOOM_SUFFIX f64
#define NUMBER_TYPE TYPE_F64
#include "exprloom.c"
#endif

#define EXPRLOOM_SUFFIX i32
#define NUMBER_TYPE TYPE_I32
#include "exprloom.c"

#define EXPRLOOM_SUFFIX i64
#define NUMBER_TYPE TYPE_I64
#include "exprloom.c"

#define EXPRLOOM_SUFFIX q16
#define NUMBER_TYPE TYPE_Q16
#include "exprloom.c"

#else /* ======== The second half, for one number type =========================================   \
       */

#define IS_FLOAT (NUMBER_TYPE == TYPE_F32 || NUMBER_TYPE == TYPE_F64)

#if NUMBER_TYPE == TYPE_F32
#define T float
#define LIBM(name) name##f
#elif NUMBER_TYPE == TYPE_F64
#define T double
#define LIBM(name) name
#elif NUMBER_TYPE == TYPE_I64
#define T int64_t
#define LEAST INT64_MIN
#define MOST INT64_MAX
#else
#define T int32_t
#define LEAST INT32_MIN
#define MOST INT32_MAX
#endif

#define ONE ((T)(NUMBER_TYPE == TYPE_Q16 ? Q16_ONE : 1))

struct TYPED(exprloom_routine) {
    uint8_t builtin;
    int (*body)(T *x);
};

/* ---- Arithmetic ---------------------------------------------------------------------------- */

#if IS_FLOAT

/* No expression has both a product and a sum, so a compiler has nothing to fuse. */
static int TYPED(add)(T x, T y, T *result) { return *result = x + y, EXPRLOOM_OK; }
static int TYPED(subtract)(T x, T y, T *result) { return *result = x - y, EXPRLOOM_OK; }
static int TYPED(multiply)(T x, T y, T *result) { return *result = x * y, EXPRLOOM_OK; }
static int TYPED(divide)(T x, T y, T *result) { return *result = x / y, EXPRLOOM_OK; }
static int TYPED(negate)(T x, T *result) { return *result = -x, EXPRLOOM_OK; }

#else

static int TYPED(add)(T x, T y, T *result) {
    if (y < 0 ? x < LEAST - y : x > MOST - y) return EXPRLOOM_OVERFLOW;
    return *result = x + y, EXPRLOOM_OK;
}

static int TYPED(subtract)(T x, T y, T *result) {
    if (y < 0 ? x > MOST + y : x < LEAST + y) return EXPRLOOM_OVERFLOW;
    return *result = x - y, EXPRLOOM_OK;
}

/* In q16.16 it rounds down. */
static int TYPED(multiply)(T x, T y, T *result) {
#if NUMBER_TYPE == TYPE_I64
    const u128 product = signed_product(x, y);
    if ((int64_t)product.high != (int64_t)product.low >> 63) return EXPRLOOM_OVERFLOW;
    return *result = (int64_t)product.low, EXPRLOOM_OK;
#else
    return fit_32_bits((int64_t)x * y >> (NUMBER_TYPE == TYPE_Q16 ? 16 : 0), result);
#endif
}

static int TYPED(negate)(T x, T *result) { return TYPED(subtract)(0, x, result); }

/* It rounds towards zero. */
static int TYPED(divide)(T x, T y, T *result) {
    if (y == 0) return EXPRLOOM_DIVISION_BY_ZERO;
#if NUMBER_TYPE == TYPE_Q16
    return fit_32_bits((int64_t)x * ONE / y, result);
#else
    return y == -1 ? TYPED(negate)(x, result) : (*result = x / y, EXPRLOOM_OK);
#endif
}

#endif

/* Squares and multiplies, from the exponent's top bit down. The order decides the rounding. */
static int TYPED(raise)(T base, unsigned exponent, T *result) {
    int status = EXPRLOOM_OK;
    *result = base;
    for (unsigned bit = exponent < 4 ? 1 : exponent < 8 ? 2 : 4; bit > 0 && !status; bit >>= 1) {
        status = TYPED(multiply)(*result, *result, result);
        if (!status && (exponent & bit) != 0) status = TYPED(multiply)(*result, base, result);
    }
    return status;
}

static T TYPED(truth)(int is_true) { return (T)is_true * ONE; }

static T TYPED(test)(unsigned op, T x, T y) {
    const int found = op >= AND ? NONE_TRUE << ((x != 0) + (y != 0))
                      : x < y   ? IS_LESS
                      : x > y   ? IS_GREATER
                      : x == y  ? IS_EQUAL
                                : IS_UNORDERED;
    return TYPED(truth)((cases_of_test[op - LESS] & found) != 0);
}

/* ---- Loading ------------------------------------------------------------------------------- */

static bool TYPED(has_routine)(const TYPED(exprloom_library) * library, uint8_t builtin) {
    for (size_t index = 0; library && library->routines && index < library->count; index++) {
        if (library->routines[index]->builtin == builtin) return true;
    }
    return false;
}

/* The image knows the first names of each table. More may have been added since. */
static bool TYPED(has_names)(const TYPED(exprloom_bindings) * bindings, const sections *image) {
    if (image->counts[VARIABLES] > bindings->variable_count ||
        image->counts[FUNCTIONS] > (bindings->functions ? bindings->function_count : 0)) {
        return false;
    }
    uint32_t signature = 0;
    for (size_t index = 0; index < image->counts[VARIABLES]; index++) {
        signature = crc_with_name(signature, bindings->variables ? bindings->variables[index] : "");
    }
    for (size_t index = 0; index < image->counts[FUNCTIONS]; index++) {
        signature = crc_with_name(signature, bindings->functions[index].name);
    }
    return signature == image->signature && (bindings->variables || !bindings->find_variable ||
                                             look_ups_hold(image, bindings->find_variable));
}

/* Checks every instruction once, so that a run can fail only as the formula itself does. */
static int TYPED(verify)(const TYPED(exprloom_bindings) * bindings, const sections *image,
                         extent *used) {
    const uint8_t *word = image->code;
    for (uint32_t words = image->counts[WORDS]; words > 0; words--, word += WORD) {
        if (word[0] < SINGLE) {
            if (may_access(used, word[0] >> 3, word[1]) && may_access(used, word[0] & 7, word[2])) {
                continue;
            }
            return EXPRLOOM_BAD_INSTRUCTION;
        }
        uint32_t argument = argument_of(word);
        if (word[0] == EXTEND && words > 1) {
            words--, word += WORD;
            argument = argument << 16 | argument_of(word);
        }

        const unsigned op = (uint8_t)(word[0] - SINGLE);
        const uint8_t callee = (uint8_t)argument, count = (uint8_t)(argument >> 8);
        bool is_valid = false;
        if (op <= XOR) {
            is_valid = may_access(used, op, argument);
        } else if (op <= TRUTH) {
            is_valid = argument == 0;
        } else if (op == POWER) {
            is_valid = argument >= 2 && argument <= 8;
        } else if (op == APPLY) {
            if (!TYPED(has_routine)(bindings->library, callee)) return EXPRLOOM_NEEDS_MATH;
            /* A third argument follows the second. */
            const uint32_t last = (argument >> 8) + (callee < FIRST_TERNARY ? 0 : 4);
            is_valid = callee < FIRST_BINARY ? last == 0 : exists(used, last);
        } else if (op == CALL && callee < image->counts[FUNCTIONS]) {
            const TYPED(exprloom_function) *function = &bindings->functions[callee];
            if (!function->call) return EXPRLOOM_BAD_ARGUMENT;
            use_slots(used, (argument >> 16) + count);
            is_valid = function->flags & EXPRLOOM_VARIADIC ? count >= function->arity
                                                           : count == function->arity;
        } else if (op == JUMP || op == JUMP_UNLESS) {
            /* It lands on a word or at the end, and never between a word and its extension. */
            is_valid = argument < words && word[argument * WORD] != EXTEND;
        }
        if (!is_valid) return EXPRLOOM_BAD_INSTRUCTION;
    }
    return EXPRLOOM_OK;
}

int32_t TYPED(exprloom_load)(TYPED(exprloom_program) * program, const void *image, size_t length,
                             const TYPED(exprloom_bindings) * bindings) {
    if (!program || !bindings) return EXPRLOOM_BAD_ARGUMENT;
    sections found;
    int status = read_sections((const uint8_t *)image, length, &found);
    if (status) return status;
    if (found.number_type != NUMBER_TYPE) return EXPRLOOM_OTHER_NUMBER_TYPE;
    if (!TYPED(has_names)(bindings, &found)) return EXPRLOOM_OTHER_NAMES;

    /* A small image cannot ask for very much scratch. */
    extent used = {{found.counts[VARIABLES], found.counts[CONSTANT_BYTES] / (uint32_t)sizeof(T), 0},
                   2 * found.counts[WORDS] + 0x8000};
    status = TYPED(verify)(bindings, &found, &used);
    if (status) return status;

    /* Where size_t has 16 bits, no run can be lent SIZE_MAX values. */
    const size_t variables = (size_t)used.values[VARIABLE];
    const size_t slots =
        (size_t)used.values[SLOT] == used.values[SLOT] ? (size_t)used.values[SLOT] : (size_t)-1;
    SET(program, CODE, found.code);
    SET(program, CONSTANTS, found.constants);
    SET(program, BINDINGS, bindings);
    SET(program, VARIABLE_COUNT, variables);
    SET(program, SLOT_COUNT, slots);
    return EXPRLOOM_OK;
}

size_t TYPED(exprloom_scratch_length)(const TYPED(exprloom_program) * program) {
    size_t slots = 0;
    if (program) GET(slots, program, SLOT_COUNT);
    return slots;
}

/* ---- Running. Loading has checked every operand, so nothing here does. ----------------------- */

#define PLACE(operand) (spaces[(operand)&3] + ((operand) & ~(uint32_t)3) * (sizeof(T) / 4))

#define READ(value, operand)                                                                       \
    do {                                                                                           \
        memcpy(&(value), PLACE(operand), sizeof(T));                                               \
        if (!is_little_endian() && ((operand)&3) == CONSTANT) value = TYPED(reversed)(value);      \
    } while (0)

/* Of the instruction that ends in this word, or the first of its pair: twice its word's index. */
static size_t TYPED(offset_of)(const TYPED(exprloom_program) * program, const uint8_t *word) {
    const uint8_t *code;
    GET(code, program, CODE);
    if (word != code && word[-WORD] == EXTEND) word -= WORD;
    return (size_t)(word - code) / WORD * 2;
}

static T TYPED(reversed)(T value) {
    uint8_t bytes[sizeof(T)];
    for (size_t index = 0; index < sizeof(T); index++) {
        bytes[index] = ((const uint8_t *)&value)[sizeof(T) - 1 - index];
    }
    memcpy(&value, bytes, sizeof(T));
    return value;
}

/* The operations after the first eight, but for jumps. `code` gets what a function returns. */
static int TYPED(compute)(const TYPED(exprloom_program) * program, void *context,
                          uint8_t *const *spaces, unsigned op, uint32_t argument, T *value,
                          int32_t *code) {
    const TYPED(exprloom_bindings) * bindings;
    const uint8_t callee = (uint8_t)argument;
    int status = EXPRLOOM_OK;
    T x[3];
    if (op == APPLY) {
        GET(bindings, program, BINDINGS);
        x[0] = *value;
        if (callee >= FIRST_BINARY) READ(x[1], argument >> 8);
        if (callee >= FIRST_TERNARY) READ(x[2], (argument >> 8) + 4);
        const TYPED(exprloom_routine) *const *routine = bindings->library->routines;
        while ((*routine)->builtin != callee) routine++;
        status = (*routine)->body(x);
        *value = x[0];
    } else if (op == POWER) {
        status = TYPED(raise)(*value, (unsigned)argument, value);
    } else if (op <= XOR) {
        READ(x[1], argument);
        *value = TYPED(test)(op, *value, x[1]);
    } else if (op == CALL) {
        GET(bindings, program, BINDINGS);
        const TYPED(exprloom_function) *const function = &bindings->functions[callee];
        const T *const slots = (const T *)(void *)spaces[SLOT];
        const T *const arguments = slots ? slots + (argument >> 16) : NULL;
        memset(x, 0, sizeof *x);
        *code = function->call(context, arguments, (uint8_t)(argument >> 8), x);
        if (*code != 0) status = EXPRLOOM_FUNCTION_FAILED;
        *value = x[0];
    } else if (op == NEGATE) {
        status = TYPED(negate)(*value, value);
    } else {
        *value = TYPED(truth)((*value != 0) == (op == TRUTH));
    }
    return status;
}

/* One of the first eight operations. A macro, since a call would cost as much as the work. */
#define STEP(op, argument)                                                                         \
    do {                                                                                           \
        T operand;                                                                                 \
        READ(operand, argument);                                                                   \
        switch ((op)&7) {                                                                          \
        case LOAD: value = operand; break;                                                         \
        case STORE: *(T *)(void *)PLACE(argument) = value; break;                                  \
        case ADD: status = TYPED(add)(value, operand, &value); break;                              \
        case SUBTRACT: status = TYPED(subtract)(value, operand, &value); break;                    \
        case MULTIPLY: status = TYPED(multiply)(value, operand, &value); break;                    \
        case DIVIDE: status = TYPED(divide)(value, operand, &value); break;                        \
        case SUBTRACT_FROM: status = TYPED(subtract)(operand, value, &value); break;               \
        case DIVIDE_INTO: status = TYPED(divide)(operand, value, &value); break;                   \
        }                                                                                          \
    } while (0)

int32_t TYPED(exprloom_run)(const TYPED(exprloom_program) * program, void *context, T *variables,
                            size_t variable_count, T *scratch, size_t scratch_length, T *result,
                            exprloom_detail *detail) {
    const uint8_t *word = NULL, *end;
    size_t least_variables, least_scratch;
    if (program) GET(word, program, CODE);
    if (!word) return report(detail, EXPRLOOM_BAD_ARGUMENT, 0, 0);
    GET(end, program, CONSTANTS);
    GET(least_variables, program, VARIABLE_COUNT);
    GET(least_scratch, program, SLOT_COUNT);
    if ((least_variables > 0 && (!variables || variable_count < least_variables)) ||
        (least_scratch > 0 && (!scratch || scratch_length < least_scratch))) {
        return report(detail, EXPRLOOM_SHORT_BUFFER, 0, 0);
    }

    /* Nothing is stored to a constant. Passing the table through a volatile makes gcc keep its
     * address in a register, and not work it out again for every operand. */
    uint8_t *const table[SPACES] = {(uint8_t *)variables, (uint8_t *)end, (uint8_t *)scratch};
    uint8_t *const *const volatile address = table, *const *const spaces = address;
    T value = 0;
    int status = EXPRLOOM_OK;
    int32_t code = 0;

    for (; word != end; word += WORD) {
        unsigned op = word[0];
        uint32_t argument;
        if (op < SINGLE) {
            STEP(op >> 3, word[1]);
            if (status) return report(detail, status, TYPED(offset_of)(program, word), 0);
            argument = word[2];
        } else {
            argument = argument_of(word);
            if (op > SINGLE + DIVIDE_INTO) {
                if (op == EXTEND) {
                    word += WORD;
                    argument = argument << 16 | argument_of(word);
                    op = word[0];
                }
                if (op > SINGLE + DIVIDE_INTO) {
                    op -= SINGLE;
                    if (op < JUMP) {
                        status =
                            TYPED(compute)(program, context, spaces, op, argument, &value, &code);
                        if (status) break;
                    } else if (op == JUMP || value == 0) {
                        word += argument * WORD;
                    }
                    continue;
                }
            }
        }
        STEP(op, argument);
        if (status) break;
    }
    if (status)
        return report(detail, status, TYPED(offset_of)(program, word) + (*word < SINGLE), code);
    if (result) *result = value;
    return report(detail, EXPRLOOM_OK, 0, 0);
}

/* ---- Built-in functions -------------------------------------------------------------------- */

#if IS_FLOAT

static bool TYPED(fits_64_bits)(T x) { return x >= (T)INT64_MIN && x < -(T)INT64_MIN; }

/* NaN unless both are whole numbers that int64_t holds, and so is the result. */
static int TYPED(on_bits)(T *x, T y, bit_operation *operation) {
    const T first = *x;
    *x = (T)NAN;
    if (TYPED(fits_64_bits)(first) && TYPED(fits_64_bits)(y)) {
        int64_t bits = (int64_t)first;
        const int64_t other = (int64_t)y;
        if ((T)bits == first && (T)other == y && !operation(&bits, other)) *x = (T)bits;
    }
    return EXPRLOOM_OK;
}

static T TYPED(cast)(T x, int64_t least, uint32_t mask) {
    return TYPED(fits_64_bits)(x) ? (T)wrapped((int64_t)x, least, mask) : (T)NAN;
}

static T TYPED(modulo)(T x, T y) {
    const T rest = (T)LIBM(fmod)(x, y);
    return rest != 0 && (rest < 0) != (y < 0) ? rest + y : rest;
}

/* Past these bounds every result is zero or infinite. It works in doubles, because newlib's ldexpf
 * gives zero for some results that round to the least float. */
static T TYPED(scaled)(T x, T y) {
    return isnan(y) ? y : (T)ldexp((double)x, y < -9999 ? -9999 : y > 9999 ? 9999 : (int)y);
}

#define WIDE(index) ((double)x[index])

FUNCTION(exprloom_min, 131, x[0] < x[1] || isnan(x[0]) ? x[0] : x[1])
FUNCTION(exprloom_max, 132, x[0] > x[1] || isnan(x[0]) ? x[0] : x[1])
FUNCTION(exprloom_abs, 2, LIBM(fabs)(x[0]))
FUNCTION(exprloom_sign, 3, x[0]<0 ? -1 : x[0]> 0 ? 1 : x[0])
FUNCTION(exprloom_mod, 129, TYPED(modulo)(x[0], x[1]))
FUNCTION(exprloom_isnan, 52, isnan(x[0]) ? 1 : 0)
FUNCTION(exprloom_ln, 12, LIBM(log)(x[0]))
FUNCTION(exprloom_ldexp, 152, TYPED(scaled)(x[0], x[1]))
FUNCTION(exprloom_sqrt, 0, LIBM(sqrt)(x[0]))
FUNCTION(exprloom_cbrt, 1, LIBM(cbrt)(x[0]))
FUNCTION(exprloom_floor, 4, LIBM(floor)(x[0]))
FUNCTION(exprloom_ceil, 5, LIBM(ceil)(x[0]))
FUNCTION(exprloom_round, 6, LIBM(round)(x[0]))
FUNCTION(exprloom_trunc, 7, LIBM(trunc)(x[0]))
FUNCTION(exprloom_exp, 9, LIBM(exp)(x[0]))
FUNCTION(exprloom_log10, 14, LIBM(log10)(x[0]))
FUNCTION(exprloom_sin, 17, clamp_wave(LIBM(sin)(x[0])))
FUNCTION(exprloom_cos, 18, clamp_wave(LIBM(cos)(x[0])))
FUNCTION(exprloom_tan, 19, LIBM(tan)(x[0]))
FUNCTION(exprloom_asin, 20, LIBM(asin)(x[0]))
FUNCTION(exprloom_acos, 21, LIBM(acos)(x[0]))
FUNCTION(exprloom_atan, 22, LIBM(atan)(x[0]))
FUNCTION(exprloom_sinh, 23, LIBM(sinh)(x[0]))
FUNCTION(exprloom_cosh, 24, LIBM(cosh)(x[0]))
FUNCTION(exprloom_tanh, 25, LIBM(tanh)(x[0]))
FUNCTION(exprloom_pow, 128, LIBM(pow)(x[0], x[1]))
FUNCTION(exprloom_fmod, 130, LIBM(fmod)(x[0], x[1]))
FUNCTION(exprloom_atan2, 133, LIBM(atan2)(x[0], x[1]))
FUNCTION(exprloom_hypot, 135, LIBM(hypot)(x[0], x[1]))
FUNCTION(exprloom_fmin, 147, LIBM(fmin)(x[0], x[1]))
FUNCTION(exprloom_fmax, 148, LIBM(fmax)(x[0], x[1]))
FUNCTION(exprloom_fdim, 149, LIBM(fdim)(x[0], x[1]))
FUNCTION(exprloom_copysign, 150, LIBM(copysign)(x[0], x[1]))
FUNCTION(exprloom_fma, 240, LIBM(fma)(x[0], x[1], x[2]))
FUNCTION(exprloom_sind, 29, sine_of_degrees(WIDE(0), 0))
FUNCTION(exprloom_cosd, 30, sine_of_degrees(WIDE(0), 1))
FUNCTION(exprloom_tand, 31, sine_of_degrees(WIDE(0), 0) / sine_of_degrees(WIDE(0), 1))
FUNCTION(exprloom_asind, 32, asin_degrees(WIDE(0)))
FUNCTION(exprloom_acosd, 33, acos_degrees(WIDE(0)))
FUNCTION(exprloom_atand, 34, to_degrees(atan(WIDE(0))))
FUNCTION(exprloom_atan2d, 134, to_degrees(atan2(WIDE(0), WIDE(1))))
FUNCTION(exprloom_root, 136, root_of(WIDE(0), WIDE(1)))
FUNCTION(exprloom_gcd, 138, gcd_of(WIDE(0), WIDE(1)))
FUNCTION(exprloom_lcm, 139, lcm_of(WIDE(0), WIDE(1)))
FUNCTION(exprloom_ncr, 140, falling_product(WIDE(0), WIDE(1), true))
FUNCTION(exprloom_npr, 141, falling_product(WIDE(0), WIDE(1), false))
FUNCTION(exprloom_roundto, 156, round_to(WIDE(0), WIDE(1)))

#if HAS_WHOLE_LIBM
FUNCTION(exprloom_log2, 13, LIBM(log2)(x[0]))
FUNCTION(exprloom_rint, 8, LIBM(rint)(x[0]))
FUNCTION(exprloom_exp2, 10, LIBM(exp2)(x[0]))
FUNCTION(exprloom_expm1, 11, LIBM(expm1)(x[0]))
FUNCTION(exprloom_log1p, 15, LIBM(log1p)(x[0]))
FUNCTION(exprloom_logb, 16, LIBM(logb)(x[0]))
FUNCTION(exprloom_asinh, 26, LIBM(asinh)(x[0]))
FUNCTION(exprloom_acosh, 27, LIBM(acosh)(x[0]))
FUNCTION(exprloom_atanh, 28, LIBM(atanh)(x[0]))
FUNCTION(exprloom_tgamma, 36, LIBM(tgamma)(x[0]))
FUNCTION(exprloom_lgamma, 37, LIBM(lgamma)(x[0]))
FUNCTION(exprloom_erf, 38, LIBM(erf)(x[0]))
FUNCTION(exprloom_erfc, 39, LIBM(erfc)(x[0]))
FUNCTION(exprloom_remainder, 151, LIBM(remainder)(x[0], x[1]))
FUNCTION(exprloom_nextafter, 153, LIBM(nextafter)(x[0], x[1]))
FUNCTION(exprloom_factorial, 35, factorial_of(WIDE(0)))
FUNCTION(exprloom_logbase, 137, log_to_base(WIDE(0), WIDE(1)))
FUNCTION(exprloom_polygamma, 155, polygamma_of(WIDE(0), WIDE(1)))
#endif

#undef WIDE

#else /* Integers and q16.16 */

static int TYPED(on_bits)(T *x, T y, bit_operation *operation) {
    if (*x % ONE != 0 || y % ONE != 0) return EXPRLOOM_DOMAIN;
    int64_t bits = *x / ONE;
    const int status = operation(&bits, y / ONE);
    if (status) return status;
    if (bits < LEAST / ONE || bits > MOST / ONE) return EXPRLOOM_OVERFLOW;
    return *x = (T)bits * ONE, EXPRLOOM_OK;
}

static T TYPED(cast)(T x, int64_t least, uint32_t mask) {
    return (T)wrapped(x / ONE, least, mask) * ONE;
}

static int TYPED(magnitude)(T *x) { return *x < 0 ? TYPED(negate)(*x, x) : EXPRLOOM_OK; }

/* The least value over -1 would trap. */
static T TYPED(rest)(T x, T y) { return y == -1 ? 0 : x % y; }

static int TYPED(modulo)(T *x, T y, bool has_sign_of_divisor) {
    if (y == 0) return EXPRLOOM_DIVISION_BY_ZERO;
    *x = TYPED(rest)(*x, y);
    if (has_sign_of_divisor && *x != 0 && (*x < 0) != (y < 0)) *x += y;
    return EXPRLOOM_OK;
}

FUNCTION(exprloom_min, 131, x[0] < x[1] ? x[0] : x[1])
FUNCTION(exprloom_max, 132, x[0] > x[1] ? x[0] : x[1])
FALLIBLE(exprloom_abs, 2, TYPED(magnitude)(x))
FUNCTION(exprloom_sign, 3, x[0]<0 ? -ONE : x[0]> 0 ? ONE : 0)
FALLIBLE(exprloom_mod, 129, TYPED(modulo)(x, x[1], true))
FALLIBLE(exprloom_fmod, 130, TYPED(modulo)(x, x[1], false))
FUNCTION(exprloom_trunc, 7, x[0] / ONE * ONE)
FUNCTION(exprloom_isnan, 52, 0)

#if NUMBER_TYPE == TYPE_Q16

FALLIBLE(exprloom_floor, 4, fixed_floor(x, 0))
FALLIBLE(exprloom_ceil, 5, fixed_floor(x, ONE - 1))
FALLIBLE(exprloom_round, 6, fixed_floor(x, ONE / 2 - (x[0] < 0)))
FALLIBLE(exprloom_sqrt, 0, fixed_sqrt(x))
FALLIBLE(exprloom_pow, 128, fixed_pow(x, x[1]))
FALLIBLE(exprloom_sin, 17, fixed_sine(x, 0))
FALLIBLE(exprloom_cos, 18, fixed_sine(x, 1))
FALLIBLE(exprloom_exp, 9, fixed_exp(FINE_ONE, x[0], x))
FALLIBLE(exprloom_ln, 12, fixed_log(x, FINE_LN_2))
FALLIBLE(exprloom_log2, 13, fixed_log(x, FINE_ONE))
FALLIBLE(exprloom_log10, 14, fixed_log(x, FINE_LOG10_2))

#else

static int TYPED(power)(T *x, T exponent) {
    const T base = *x;
    if (base == 0 && exponent < 0) return EXPRLOOM_DIVISION_BY_ZERO;
    if (base >= -1 && base <= 1 && exponent != 0) {
        return *x = exponent % 2 == 0 ? base * base : base, EXPRLOOM_OK;
    }
    /* Any other base overflows within 64 steps. */
    int status = EXPRLOOM_OK;
    for (*x = exponent >= 0; exponent > 0 && !status; exponent--) {
        status = TYPED(multiply)(*x, base, x);
    }
    return status;
}

static int TYPED(common_divisor)(T *x, T y) {
    while (y != 0) {
        const T rest = TYPED(rest)(*x, y);
        *x = y;
        y = rest;
    }
    return TYPED(magnitude)(x);
}

static int TYPED(common_multiple)(T *x, T y) {
    T divisor = *x;
    int status = TYPED(common_divisor)(&divisor, y);
    if (status || divisor == 0) return status;
    status = TYPED(multiply)(*x / divisor, y, x);
    return status ? status : TYPED(magnitude)(x);
}

/* n (n - 1) ... for k factors, divided by k! if `unordered`. It overflows within 64 steps. */
static int TYPED(arrangements)(T *x, T k, bool unordered) {
    const T n = *x;
    if (n < 0 || k < 0) return EXPRLOOM_DOMAIN;
    if (k > n) return *x = 0, EXPRLOOM_OK;
    if (unordered && n - k < k) k = n - k;
    int status = EXPRLOOM_OK;
    *x = 1;
    for (T step = 0; step < k && !status; step++) {
        /* Dividing first keeps every step within the result's own size. */
        const T divisor = unordered ? step + 1 : 1;
        T common = *x;
        TYPED(common_divisor)(&common, divisor);
        status = TYPED(multiply)(*x / common, (n - step) / (divisor / common), x);
    }
    return status;
}

FUNCTION(exprloom_floor, 4, x[0])
FUNCTION(exprloom_ceil, 5, x[0])
FUNCTION(exprloom_round, 6, x[0])
FALLIBLE(exprloom_pow, 128, TYPED(power)(x, x[1]))
FALLIBLE(exprloom_factorial, 35, TYPED(arrangements)(x, x[0], false))
FALLIBLE(exprloom_gcd, 138, TYPED(common_divisor)(x, x[1]))
FALLIBLE(exprloom_lcm, 139, TYPED(common_multiple)(x, x[1]))
FALLIBLE(exprloom_ncr, 140, TYPED(arrangements)(x, x[1], true))
FALLIBLE(exprloom_npr, 141, TYPED(arrangements)(x, x[1], false))

#endif
#endif

FALLIBLE(exprloom_bitand, 142, TYPED(on_bits)(x, x[1], bits_and))
FALLIBLE(exprloom_bitor, 143, TYPED(on_bits)(x, x[1], bits_or))
FALLIBLE(exprloom_bitxor, 144, TYPED(on_bits)(x, x[1], bits_xor))
FALLIBLE(exprloom_bitnot, 40, TYPED(on_bits)(x, -ONE, bits_xor))
FALLIBLE(exprloom_shl, 145, TYPED(on_bits)(x, x[1], shift_left))
FALLIBLE(exprloom_shr, 146, TYPED(on_bits)(x, x[1], shift_right))
FUNCTION(exprloom_int8, 46, TYPED(cast)(x[0], INT8_MIN, UINT8_MAX))
FUNCTION(exprloom_uint8, 47, TYPED(cast)(x[0], 0, UINT8_MAX))
FUNCTION(exprloom_int16, 48, TYPED(cast)(x[0], INT16_MIN, UINT16_MAX))
FUNCTION(exprloom_int32, 50, TYPED(cast)(x[0], INT32_MIN, UINT32_MAX))
#if NUMBER_TYPE != TYPE_Q16
FUNCTION(exprloom_uint16, 49, TYPED(cast)(x[0], 0, UINT16_MAX))
#endif
#if NUMBER_TYPE == TYPE_F64 || NUMBER_TYPE == TYPE_I64
FUNCTION(exprloom_uint32, 51, TYPED(cast)(x[0], 0, UINT32_MAX))
#endif

/* A library is searched from the front, so the functions that are used most come first. */
#define R(name) &TYPED(exprloom##name)
static const TYPED(exprloom_routine) *const TYPED(every_routine)[] = {
#if IS_FLOAT || NUMBER_TYPE == TYPE_Q16
    R(_sqrt),      R(_ln),        R(_exp),    R(_sin),     R(_cos),    R(_log10),
#endif
    R(_pow),       R(_min),       R(_max),    R(_abs),     R(_mod),    R(_fmod),      R(_floor),
    R(_ceil),      R(_round),     R(_trunc),  R(_sign),    R(_bitand), R(_bitor),     R(_bitxor),
    R(_bitnot),    R(_shl),       R(_shr),    R(_int8),    R(_uint8),  R(_int16),     R(_int32),
    R(_isnan),
#if NUMBER_TYPE != TYPE_Q16
    R(_gcd),       R(_lcm),       R(_ncr),    R(_npr),     R(_uint16),
#endif
#if NUMBER_TYPE == TYPE_F64 || NUMBER_TYPE == TYPE_I64
    R(_uint32),
#endif
#if NUMBER_TYPE == TYPE_Q16 || (IS_FLOAT && HAS_WHOLE_LIBM)
    R(_log2),
#endif
#if NUMBER_TYPE != TYPE_Q16 && (!IS_FLOAT || HAS_WHOLE_LIBM)
    R(_factorial),
#endif
#if IS_FLOAT
    R(_tan),       R(_atan2),     R(_hypot),  R(_cbrt),    R(_asin),   R(_acos),      R(_atan),
    R(_sinh),      R(_cosh),      R(_tanh),   R(_fmin),    R(_fmax),   R(_fdim),      R(_copysign),
    R(_ldexp),     R(_fma),       R(_sind),   R(_cosd),    R(_tand),   R(_asind),     R(_acosd),
    R(_atand),     R(_atan2d),    R(_root),   R(_roundto),
#endif
#if IS_FLOAT && HAS_WHOLE_LIBM
    R(_rint),      R(_exp2),      R(_expm1),  R(_log1p),   R(_logb),   R(_asinh),     R(_acosh),
    R(_atanh),     R(_tgamma),    R(_lgamma), R(_erf),     R(_erfc),   R(_remainder), R(_nextafter),
    R(_logbase),   R(_polygamma),
#endif
};

const TYPED(exprloom_library)
    TYPED(exprloom_math) = {TYPED(every_routine), COUNT(TYPED(every_routine))};

#undef R
#undef STEP
#undef READ
#undef PLACE
#undef ONE
#undef MOST
#undef LEAST
#undef LIBM
#undef T
#undef IS_FLOAT
#undef NUMBER_TYPE
#undef EXPRLOOM_SUFFIX

#endif
