// Turns a sensor's reading into degrees, by a formula that was compiled on a PC.
#include <exprloom.h>

// exprloom compile 'raw / 8 - 40' --type f32 --strip --emit c -o sensor.h
#include "sensor.h"

static const char *const names[] = {"raw"};
static const exprloom_bindings_f32 bindings = {names, 1, NULL, 0, NULL, NULL};
static exprloom_program_f32 program;

void setup() {
    Serial.begin(9600);
    // If this fails, so does every run.
    exprloom_load_f32(&program, sensor_image, sizeof sensor_image, &bindings);
}

void loop() {
    float raw = analogRead(A0), scratch[4], celsius;
    if (exprloom_run_f32(&program, NULL, &raw, 1, scratch, 4, &celsius, NULL) == EXPRLOOM_OK) {
        Serial.println(celsius);
    }
    delay(1000);
}
