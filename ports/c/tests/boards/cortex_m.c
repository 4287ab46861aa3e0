/* A Cortex-M under QEMU, which prints and ends by semihosting. */
#include "board.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define SYSTICK_CONTROL REGISTER(0xE000E010)
#define SYSTICK_RELOAD REGISTER(0xE000E014)
#define SYSTICK_VALUE REGISTER(0xE000E018)
#define COPROCESSOR_ACCESS REGISTER(0xE000ED88)

enum { WRITE_CHARACTER = 0x03, EXIT = 0x18, FINISHED = 0x20026, CRASHED = 0x20023 };

static void ask_host(uint32_t request, uintptr_t argument) {
    register uint32_t r0 __asm__("r0") = request;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}

void print_character(char character) { ask_host(WRITE_CHARACTER, (uintptr_t)&character); }

uint32_t ticks(void) { return SYSTICK_VALUE; }

/* QEMU loads the data into RAM, which starts as zeros, so there is nothing to copy or clear. */
static void reset(void) {
#ifdef __ARM_FP
    COPROCESSOR_ACCESS |= 0xFu << 20;
#endif
    SYSTICK_RELOAD = 0xFFFFFF;
    SYSTICK_CONTROL = 5;
    run_test();
    ask_host(EXIT, FINISHED);
}

static void fault(void) { ask_host(EXIT, CRASHED); }

/* The linker script puts the top of the stack before these. */
__attribute__((section(".vectors"))) void (*const vectors[])(void) = {reset, fault, fault};
