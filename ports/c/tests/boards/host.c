#include <stdio.h>

#include "board.h"

void print_character(char character) { putchar(character); }

int main(void) {
    run_test();
    return 0;
}
