/* Prints the instructions and the stack that one run of formula.h takes, under QEMU's -icount.
 * INPUT is its variable's value, and ROUTINE the one function that it needs, if any.
 * With ONLY_LINK it only loads and runs, to show what that costs in flash. */
#include "boards/board.h"
#include "exprloom.h"
#include "formula.h"

enum { RUNS = 2000, SPINS = 500000, PAINTED_WORDS = 256, PAINT = 0x5EEDF00D };

#ifdef ROUTINE
static const exprloom_routine_f32 *const routines[] = {&ROUTINE};
static const exprloom_library_f32 library = {routines, 1};
#define LIBRARY &library
#else
#define LIBRARY NULL
#endif

static const char *const names[] = {"x"};
static const exprloom_bindings_f32 bindings = {names, 1, NULL, 0, LIBRARY, NULL};

static inline uint32_t since(uint32_t start) { return (start - ticks()) & 0xFFFFFF; }

void run_test(void) {
    static exprloom_program_f32 program;
    float x = INPUT, scratch[4], result;
    if (exprloom_load_f32(&program, formula_image, sizeof formula_image, &bindings) ||
        exprloom_run_f32(&program, NULL, &x, 1, scratch, 4, &result, NULL)) {
        return;
    }
#ifndef ONLY_LINK
    /* A loop of two instructions gives the clock's rate. */
    uint32_t spins = SPINS, start = ticks();
    __asm__ volatile("1: subs %0, #1\n bne 1b" : "+r"(spins) : : "cc");
    const uint64_t calibration = since(start);

    /* The count includes the passing of the arguments, but not this loop's own two instructions. */
    start = ticks();
    for (int run = 0; run < RUNS; run++) {
        exprloom_run_f32(&program, NULL, &x, 1, scratch, 4, &result, NULL);
    }
    const uint64_t elapsed = since(start);
    print_number((uint32_t)((elapsed * (2 * SPINS / RUNS) + calibration / 2) / calibration) - 2);

    /* The deepest word that loses its paint shows how far the call's stack went. */
    volatile uint32_t *top;
    __asm__ volatile("mov %0, sp" : "=r"(top));
    int depth = PAINTED_WORDS;
    for (int word = 1; word <= depth; word++) top[-word] = PAINT;
    exprloom_run_f32(&program, NULL, &x, 1, scratch, 4, &result, NULL);
    while (top[-depth] == PAINT) depth--;
    print(" ");
    print_number((uint32_t)depth * sizeof *top + exprloom_scratch_length_f32(&program) * sizeof x);
#endif
}
