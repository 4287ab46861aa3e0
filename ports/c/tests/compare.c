/* Holds exprloom.c to the Rust runtime, in one number type.
 *
 * Usage: compare f64|f32|i32|i64|q16.16 [one-word] < GOLDEN-IMAGES
 * With FUZZING, it is a target for libFuzzer.
 */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "attempt.h"

#define COUNT(array) (sizeof(array) / sizeof(*(array)))

enum { ROOM = 1024, CONSTANT_COUNT = 3, APPLY = 0x55, EXTEND = 0xFF, MIN = 131, LGAMMA = 37 };

static const char *const type_names[] = {"", "f64", "f32", "i32", "i64", "q16.16"};
static int type;
static long runs, differences;

static uint64_t random_bits(void) {
    static uint64_t state = 0x9E3779B97F4A7C15u;
    state ^= state << 13, state ^= state >> 7, state ^= state << 17;
    return state;
}

static unsigned below(unsigned limit) { return (unsigned)((random_bits() >> 16) % limit); }

static value whole_value(int whole) {
    value made = {0};
    if (type == F64) made.f64 = whole;
    if (type == F32) made.f32 = (float)whole;
    if (type == I32) made.i32 = whole;
    if (type == I64) made.i64 = whole;
    if (type == Q16) made.q16 = whole * 0x10000;
    return made;
}

/* Small whole numbers, the ends of the type's range, and numbers of every size. */
static value random_value(void) {
    static const double odd[] = {-0.0, 0.5,    -0.5,    2.5,      30,        45,
                                 171,  0x1p63, -0x1p63, INFINITY, -INFINITY, NAN};
    const unsigned kind = below(8), bits = type == I64 ? 64 : 32;
    value made = whole_value((int)below(kind == 0 ? 5 : 100) - (kind == 0 ? 2 : 30));
    if (kind < 3) return made;
    if (type == F64 || type == F32) {
        const double fraction = (double)(int64_t)random_bits() / 0x1p63;
        const double real =
            kind == 3 ? odd[below(COUNT(odd))]
                      : ldexp(fraction, (int)below(kind == 4 ? 140 : 12) - 4 - (kind == 4) * 66);
        if (type == F64) made.f64 = real;
        if (type == F32) made.f32 = (float)real;
    } else {
        const int64_t end = (below(2) ? INT64_MAX : INT64_MIN) >> (64 - bits);
        const int64_t whole =
            kind == 3 ? end ^ below(2) : (int64_t)random_bits() >> (63 - below(bits));
        if (type == I64) made.i64 = whole;
        else made.i32 = (int32_t)whole;
    }
    return made;
}

static double real_of(value x) { return type == F64 ? x.f64 : (double)x.f32; }

/* A function from libm may differ in its last digits. Near its zeros, lgamma may lose them all. */
typedef enum { EXACT, RELATIVE, ABSOLUTE } precision;

static bool agree(value c, value rust, precision wanted) {
    if (c.i64 == rust.i64 || type > F32) return c.i64 == rust.i64;
    const double x = real_of(c), y = real_of(rust), tolerance = type == F64 ? 1e-11 : 1e-5;
    if (isnan(x) || isnan(y)) return isnan(x) && isnan(y);
    const double smallest = wanted == ABSOLUTE ? 1 : type == F64 ? 1e-300 : 1e-37;
    return wanted != EXACT && isfinite(y) && fabs(x - y) <= tolerance * (fabs(y) + smallest);
}

static precision precision_of(uint8_t builtin) {
    /* IEEE 754, or our own code, fixes every bit of these. */
    static const uint8_t exact[] = {0,   2,   3,   4,   5,   6,   7,   8,   16,  40,  46,  47,
                                    48,  49,  50,  51,  52,  129, 130, 131, 132, 138, 139, 140,
                                    141, 142, 143, 144, 145, 146, 151, 152, 153, 240};
    if (type > F32 || memchr(exact, builtin, sizeof exact)) return EXACT;
    return builtin == LGAMMA ? ABSOLUTE : RELATIVE;
}

static outcome compare(const uint8_t *bytes, size_t length, const value *variables,
                       precision wanted) {
    /* At the end of an allocation, so that the sanitizer sees any read past it. */
    static uint8_t *room;
    if (!room) room = malloc(ROOM);
    const uint8_t *image = memcpy(room + ROOM - length, bytes, length);
    const outcome c = attempt_in_c(type, image, length, variables);
    const outcome rust = attempt_in_rust(type, image, length, variables);
    runs += rust.load_status == 0;
    if (c.load_status != rust.load_status || c.run_status != rust.run_status ||
        c.code != rust.code || c.offset != rust.offset || c.image_length != rust.image_length ||
        c.scratch_length != rust.scratch_length || !agree(c.result, rust.result, wanted) ||
        !agree(c.variables[0], rust.variables[0], wanted) ||
        !agree(c.variables[1], rust.variables[1], wanted)) {
        printf("C gives %d, %d at %zu, %llx and Rust %d, %d at %zu, %llx for %llx, %llx and ",
               c.load_status, c.run_status, c.offset, (unsigned long long)c.result.i64,
               rust.load_status, rust.run_status, rust.offset, (unsigned long long)rust.result.i64,
               (unsigned long long)variables[0].i64, (unsigned long long)variables[1].i64);
        for (size_t index = 0; index < length; index++) printf("%02x", image[index]);
        puts("");
        if (++differences == 20) exit(1);
    }
    return c;
}

static uint32_t crc_of(const uint8_t *bytes, size_t length) {
    static uint32_t table[256];
    for (uint32_t byte = 0; table[255] == 0; byte++) {
        uint32_t entry = byte;
        for (int bit = 0; bit < 8; bit++) entry = entry >> 1 ^ (entry & 1) * 0xEDB88320u;
        table[byte] = entry;
    }
    uint32_t crc = ~0u;
    while (length-- > 0) crc = crc >> 8 ^ table[(crc ^ *bytes++) & 0xFF];
    return ~crc;
}

static void put(uint8_t *place, uint64_t number, size_t size) {
    for (size_t index = 0; index < size; index++) place[index] = (uint8_t)(number >> 8 * index);
}

static void seal(uint8_t *image, size_t length) {
    if (length >= 4) put(image + length - 4, crc_of(image, length - 4), 4);
}

/* Gives the image's length. */
static size_t build(uint8_t *image, const uint8_t *code, uint8_t words, uint8_t constants) {
    static const uint8_t names[] = "a\xFF"
                                   "b\xFF"
                                   "minus\xFF";
    const uint8_t size = type == F64 || type == I64 ? 8 : 4;
    const uint8_t header[] = {
        0xE8, 'L', 'M', 1, (uint8_t)type, 0, 0, 0, 0, 2, 1, words, (uint8_t)(constants * size), 0};
    size_t length = sizeof header + 3u * words;
    memcpy(image, header, sizeof header);
    put(image + 5, crc_of(names, sizeof names - 1), 4);
    memcpy(image + sizeof header, code, 3u * words);
    for (; constants > 0; constants--, length += size)
        put(image + length, (uint64_t)random_value().i64, size);
    seal(image, length + 4);
    return length + 4;
}

static void golden_images(void) {
    const value variables[] = {whole_value(7), whole_value(2)};
    char line[3 * ROOM];
    uint8_t image[ROOM];
    while (fgets(line, sizeof line, stdin)) {
        if (line[0] == '#') continue;
        size_t length = 0;
        const char *digits = strrchr(line, '\t') + 1;
        while (sscanf(digits + 2 * length, "%2hhx", &image[length]) == 1) length++;
        if (compare(image, length, variables, RELATIVE).run_status != 0) {
            printf("this does not run: %s", line);
            differences++;
        }
    }
}

static void one_word_programs(void) {
    const value variables[] = {whole_value(7), whole_value(-2)};
    for (uint32_t word = 0; word < 1u << 24; word++) {
        uint8_t code[3], image[ROOM];
        put(code, word, 3);
        compare(image, build(image, code, 1, 1), variables,
                code[0] == APPLY ? precision_of(code[1]) : EXACT);
    }
}

static void functions(void) {
    for (int builtin = 0; builtin < 256; builtin++) {
        /* Of `a`; of `a` and `b`; or of `a` and two constants. */
        const uint8_t operand = builtin < 128 ? 0 : builtin < 240 ? 4 : 1;
        const uint8_t code[] = {0x40, 0, 0, APPLY, (uint8_t)builtin, operand};
        for (int trial = 0; trial < 10000; trial++) {
            const value variables[] = {random_value(), random_value()};
            uint8_t image[ROOM];
            if (compare(image, build(image, code, 2, 2), variables, precision_of(code[4]))
                    .load_status)
                break;
        }
    }
}

static uint8_t random_operand(void) {
    return (uint8_t)(below(below(20) ? 2 : 5) << 2 | below(below(50) ? 3 : 4));
}

/* Mostly valid, so that most programs run. Gives how many words it has written. */
static int random_instruction(uint8_t *word) {
    const uint8_t op = (uint8_t)below(26);
    word[0] = 0x40 + op, word[1] = 0, word[2] = 0;
    if (below(3) == 0) {
        word[0] = (uint8_t)below(0x40), word[1] = random_operand(), word[2] = random_operand();
    } else if (op <= 16) {
        word[1] = random_operand();
    } else if (op == 20) {
        word[1] = (uint8_t)(1 + below(9));
    } else if (op == 21) {
        word[1] = (uint8_t)(below(2) ? below(53) : 128 + below(29));
        if (precision_of(word[1]) != EXACT) word[1] = MIN;
        word[2] = word[1] < 128 ? 0 : random_operand();
    } else if (op == 22) {
        word[1] = below(20) == 0, word[2] = below(20) ? 2 : 1;
    } else if (op >= 23) {
        word[1] = (uint8_t)below(3);
    }
    if (below(10) > 0) return 1;
    memcpy(word + 3, word, 3);
    word[0] = EXTEND, word[1] = below(8) ? 0 : (uint8_t)below(4), word[2] = 0;
    return 2;
}

static void longer_programs(void) {
    for (long trial = 0; trial < 300000; trial++) {
        const value variables[] = {random_value(), random_value()};
        uint8_t code[3 * 12], image[ROOM], words = 0;
        for (unsigned wanted = below(11); words < wanted;)
            words += random_instruction(code + 3 * words);
        size_t length = build(image, code, words, CONSTANT_COUNT);
        compare(image, length, variables, EXACT);

        /* Damage to the container, with and without a checksum that hides it. */
        if (below(2)) image[below(14)] = (uint8_t)(below(2) ? below(8) : below(256));
        else length = below((unsigned)length);
        if (below(8)) seal(image, length);
        compare(image, length, variables, EXACT);
    }
}

#ifdef FUZZING

/* The input is a number type, the two variables, and code. */
int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size) {
    value variables[VARIABLE_COUNT] = {{0}};
    uint8_t code[3 * 127], image[ROOM];
    const size_t start = 1 + sizeof variables;
    if (size < start || size - start > sizeof code) return -1;
    type = F64 + input[0] % Q16;
    for (int index = 0; index < VARIABLE_COUNT; index++) {
        memcpy(&variables[index], input + 1 + 8 * index, type == F64 || type == I64 ? 8 : 4);
    }
    const uint8_t words = (uint8_t)((size - start) / 3);
    memcpy(code, input + start, size - start);
    for (uint8_t *word = code; word < code + 3 * words; word += 3) {
        if (word[0] == APPLY && precision_of(word[1]) != EXACT) word[1] = MIN;
    }
    compare(image, build(image, code, words, CONSTANT_COUNT), variables, EXACT);
    if (differences > 0) abort();
    return 0;
}

#else

static void part(const char *name, void (*check)(void)) {
    runs = 0;
    check();
    printf("%s, %s: %ld images ran\n", type_names[type], name, runs);
    differences += runs == 0;
}

int main(int count, char **arguments) {
    for (type = Q16; type > 0 && count > 1 && strcmp(arguments[1], type_names[type]) != 0;) type--;
    if (count < 2 || type == 0) return 2;
    part("golden images", golden_images);
    part("longer programs", longer_programs);
    part("functions", functions);
    if (count > 2) part("one-word programs", one_word_programs);
    return differences > 0;
}

#endif
