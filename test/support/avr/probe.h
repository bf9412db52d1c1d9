// The firmware's end of emulator.c: two spare registers stand for the rig's wiring.
#include <avr/sleep.h>

static void probeRead(void *values, size_t bytes) {
  for (size_t i = 0; i < bytes; i++) ((uint8_t *)values)[i] = GPIOR1;
}

static void probeEvent(char kind, const void *values, size_t bytes) {
  for (size_t i = 0; i < bytes; i++) GPIOR1 = ((const uint8_t *)values)[i];
  GPIOR2 = kind;
}

// Holds up its caller as work would, but asleep, which is far quicker to emulate.
static void otherWork(uint32_t microseconds) {
  for (const uint32_t start = micros(); micros() - start < microseconds;) sleep_mode();
}

// Winds the core's clock on, so that a sample of minutes need not be emulated in full.
static void skipAhead(uint32_t microseconds) {
  extern volatile unsigned long timer0_overflow_count;
  noInterrupts();
  timer0_overflow_count += microseconds / 1024;
  interrupts();
}
