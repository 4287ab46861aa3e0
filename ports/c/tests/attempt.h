/* Loads and runs an image on one runtime. attempt.c is built once for each. */
#include <stddef.h>
#include <stdint.h>

enum { F64 = 1, F32, I32, I64, Q16 };
enum { VARIABLE_COUNT = 2 };

typedef union {
    double f64;
    float f32;
    int32_t i32, q16;
    int64_t i64;
} value;

typedef struct {
    int32_t load_status, run_status, code;
    size_t image_length, scratch_length, offset;
    value result, variables[VARIABLE_COUNT];
} outcome;

/* The bindings are those of the golden images: `a`, `b` and `minus`. */
typedef outcome attempt(int type, const uint8_t *image, size_t length, const value *variables);

attempt attempt_in_c, attempt_in_rust;
