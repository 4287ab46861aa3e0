/* An ATmega328P under simavr, which shows the UART and ends when the chip sleeps for good. */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>

#include "board.h"

void print_character(char character) {
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = (uint8_t)character;
}

int main(void) {
    UCSR0B = _BV(TXEN0);
    run_test();
    cli();
    sleep_cpu();
    return 0;
}
