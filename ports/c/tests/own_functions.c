/* A firmware that uses the C library's functions beside exprloom, and must keep them. */
#include <math.h>
#include <string.h>

#include "exprloom.h"

volatile float angle = 1;
volatile size_t length = 4;

int main(void) {
    char word[8];
    memcpy(word, exprloom_message(EXPRLOOM_OK), length);
    return (int)(sinf(angle) + sqrtf(angle)) + word[0];
}
