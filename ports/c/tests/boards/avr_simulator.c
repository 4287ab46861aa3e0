/* Runs a program for an ATmega1284P in simavr, with the register GPIOR1 connected to standard input
 * and output. simavr's own command cannot give a program any input.
 *
 * Usage: avr_simulator PROGRAM
 */
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <simavr/sim_io.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { GPIOR1 = 0x4A };

static uint8_t read_byte(avr_t *chip, avr_io_addr_t address, void *replies) {
    (void)chip, (void)address;
    fflush(replies);
    const int byte = getchar();
    if (byte == EOF) exit(0);
    return (uint8_t)byte;
}

static void write_byte(avr_t *chip, avr_io_addr_t address, uint8_t byte, void *replies) {
    (void)chip, (void)address;
    putc(byte, replies);
}

int main(int count, char **arguments) {
    /* simavr prints its progress on standard output, which must carry only the replies. */
    FILE *const replies = fdopen(dup(STDOUT_FILENO), "w");
    if (!replies || !freopen("/dev/null", "w", stdout)) return 2;

    static elf_firmware_t firmware;
    avr_t *const chip = avr_make_mcu_by_name("atmega1284p");
    if (count != 2 || !chip || elf_read_firmware(arguments[1], &firmware) != 0) return 2;
    avr_init(chip);
    avr_load_firmware(chip, &firmware);
    avr_register_io_read(chip, GPIOR1, read_byte, replies);
    avr_register_io_write(chip, GPIOR1, write_byte, replies);
    while (chip->state != cpu_Done && chip->state != cpu_Crashed) avr_run(chip);
    return 1;
}
