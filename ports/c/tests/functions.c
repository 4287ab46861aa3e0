/* Sweeps a formula of many functions, and prints a digest of the results. Each chip must print what
 * the Rust runtime does on the host. SUFFIX is the formula's number type, and TYPE that in C. */
#include "boards/board.h"
#include "exprloom.h"
#include "formula.h"

#define PASTE(name, suffix) name##_##suffix
#define WITH_SUFFIX(name, suffix) PASTE(name, suffix)
#define TYPED(name) WITH_SUFFIX(name, SUFFIX)

static const char *const names[] = {"x"};
static const TYPED(exprloom_bindings) bindings = {names, 1, NULL, 0, &TYPED(exprloom_math), NULL};

void run_test(void) {
    static TYPED(exprloom_program) program;
    int32_t status = TYPED(exprloom_load)(&program, formula_image, sizeof formula_image, &bindings);
    uint32_t digest = 0;
    for (TYPE x = -3000000; x < 3000000 && status == EXPRLOOM_OK; x += 150001) {
        TYPE scratch[8], result = 0;
        status = TYPED(exprloom_run)(&program, NULL, &x, 1, scratch, 8, &result, NULL);
        digest = digest * 31 + (uint32_t)result;
    }
    print("functions status "), print_number((uint32_t)status);
    print(" digest "), print_number(digest), print("\n");
}
