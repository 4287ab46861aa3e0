/* Runs the images that tests/soundness sends, on a PC or an emulated chip.
 *
 * A request is a header, an image, and rows of three values: the variables x, y and z. The reply
 * has three values for each row: the status, the result and z. All of it is little-endian.
 */
#include "../boards/board.h"
#include "exprloom.h"

enum { ROW_LENGTH = 3, ROWS_AT_ONCE = 32, SCRATCH_LENGTH = 64 };

static struct { uint16_t image_length, row_count; } header;
static uint8_t image[1024];
static const char *const names[ROW_LENGTH] = {"x", "y", "z"};

#define DEFINE(suffix, type)                                                                       \
    static void answer_##suffix(void) {                                                            \
        static const exprloom_bindings_##suffix bindings = {                                       \
            names, ROW_LENGTH, NULL, 0, &exprloom_math_##suffix, NULL};                            \
        exprloom_program_##suffix program = {{0}};                                                 \
        const int32_t load_status =                                                                \
            exprloom_load_##suffix(&program, image, header.image_length, &bindings);               \
        for (size_t left = header.row_count, count; left > 0; left -= count) {                     \
            type rows[ROWS_AT_ONCE][ROW_LENGTH], scratch[SCRATCH_LENGTH];                          \
            count = left < ROWS_AT_ONCE ? left : ROWS_AT_ONCE;                                     \
            receive_bytes(rows, count * sizeof *rows);                                             \
            for (size_t index = 0; index < count; index++) {                                       \
                type *const row = rows[index];                                                     \
                const int32_t status = exprloom_run_##suffix(                                      \
                    &program, NULL, row, ROW_LENGTH, scratch, SCRATCH_LENGTH, &row[1], NULL);      \
                row[0] = (type)(load_status ? load_status : status);                               \
            }                                                                                      \
            send_bytes(rows, count * sizeof *rows);                                                \
        }                                                                                          \
    }

#if DBL_MANT_DIG == 53
DEFINE(f64, double)
#endif
DEFINE(f32, float)
DEFINE(i32, int32_t)
DEFINE(i64, int64_t)
DEFINE(q16, int32_t)

void run_test(void) {
    while (receive_bytes(&header, sizeof header) && header.image_length <= sizeof image) {
        receive_bytes(image, header.image_length);
        /* The image's fifth byte is its number type. */
        switch (image[4]) {
#if DBL_MANT_DIG == 53
        case 1: answer_f64(); break;
#endif
        case 2: answer_f32(); break;
        case 3: answer_i32(); break;
        case 4: answer_i64(); break;
        case 5: answer_q16(); break;
        default: return;
        }
    }
}
