#include <stdio.h>

#include "board.h"

void print_character(char character) { putchar(character); }

bool receive_bytes(void *bytes, size_t count) { return fread(bytes, 1, count, stdin) == count; }

void send_bytes(const void *bytes, size_t count) {
    fwrite(bytes, 1, count, stdout);
    fflush(stdout);
}

int main(void) {
    run_test();
    return 0;
}
