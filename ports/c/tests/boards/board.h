/* What a test needs of the machine that it runs on. Each board's file starts the test. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

void run_test(void);

void print_character(char character);

/* These read the host's standard input, and write its standard output. Receiving returns false at
 * the end of the input. An AVR has them only under avr_simulator.c. */
bool receive_bytes(void *bytes, size_t count);
void send_bytes(const void *bytes, size_t count);

/* Only the Cortex-M has this: a clock that counts down, in 24 bits. */
uint32_t ticks(void);

static inline void print(const char *text) {
    while (*text) print_character(*text++);
}

static inline void print_number(uint32_t number) {
    uint32_t unit = 1;
    while (number / unit >= 10) unit *= 10;
    for (; unit > 0; unit /= 10) print_character((char)('0' + number / unit % 10));
}
