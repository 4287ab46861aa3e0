/* An ATmega under simavr, which shows the UART and ends when the chip sleeps for good. */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>

#include "board.h"

void print_character(char character) {
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = (uint8_t)character;
}

/* The simulator connects this spare register to the host, and stops at the end of the input. */
bool receive_bytes(void *bytes, size_t count) {
    for (uint8_t *byte = bytes; count > 0; count--) *byte++ = GPIOR1;
    return true;
}

void send_bytes(const void *bytes, size_t count) {
    for (const uint8_t *byte = bytes; count > 0; count--) GPIOR1 = *byte++;
}

int main(void) {
    UCSR0B = _BV(TXEN0);
    run_test();
    cli();
    sleep_cpu();
    return 0;
}
