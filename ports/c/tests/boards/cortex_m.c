/* A Cortex-M under QEMU, which prints and ends by semihosting. */
#include "board.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define SYSTICK_CONTROL REGISTER(0xE000E010)
#define SYSTICK_RELOAD REGISTER(0xE000E014)
#define SYSTICK_VALUE REGISTER(0xE000E018)
#define COPROCESSOR_ACCESS REGISTER(0xE000ED88)

enum { OPEN = 0x01, WRITE_CHARACTER = 0x03, WRITE = 0x05, READ = 0x06, EXIT = 0x18 };
enum { FINISHED = 0x20026, CRASHED = 0x20023 };
enum { FOR_READING = 1, FOR_WRITING = 5 };

static uint32_t ask_host(uint32_t request, uintptr_t argument) {
    register uint32_t r0 __asm__("r0") = request;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

void print_character(char character) { ask_host(WRITE_CHARACTER, (uintptr_t)&character); }

/* The host calls its standard streams ":tt". It may move fewer bytes than it is asked to. */
static bool transfer(uint32_t request, uintptr_t start, size_t count) {
    static uint32_t streams[2];
    uint32_t *const stream = &streams[request == READ];
    const uintptr_t opening[] = {(uintptr_t) ":tt", request == READ ? FOR_READING : FOR_WRITING, 3};
    if (*stream == 0) *stream = ask_host(OPEN, (uintptr_t)opening);
    for (size_t left = count; left > 0;) {
        const uintptr_t arguments[] = {*stream, start + count - left, left};
        const size_t still_left = ask_host(request, (uintptr_t)arguments);
        if (still_left >= left) return false;
        left = still_left;
    }
    return true;
}

bool receive_bytes(void *bytes, size_t count) { return transfer(READ, (uintptr_t)bytes, count); }

void send_bytes(const void *bytes, size_t count) { transfer(WRITE, (uintptr_t)bytes, count); }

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
