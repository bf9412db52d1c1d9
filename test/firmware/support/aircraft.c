/*
 * The aircraft as firmware for the emulated board. UART 0 is the link. UART 1 gets a line for each sample: the input's
 * source, then the bits of the state and the input. It holds still until its first command, and ends on the safe input.
 *
 * A sample lasts its period. With PATIENCE above 1 it may wait that many periods for its command, so that a busy host,
 * which a real board would not share, cannot make it miss one.
 */
#include <string.h>

#include "board.h"
#include "plant.h" /* A and B */
#include "trimtab_device.h"

enum { LINK, TELEMETRY, STATES = TRIMTAB_MODEL_READINGS, INPUTS = TRIMTAB_MODEL_INPUTS, SAFE_SAMPLES = 2 };
#define PERIOD_TICKS (TRIMTAB_MODEL_PERIOD_MICROSECONDS * (BOARD_TICKS_PER_SECOND / 1000000u))

static void write_link(void *context, const uint8_t *bytes, size_t length) {
  (void)context;
  while (length--) board_uart_write(LINK, *bytes++);
}

static void print_bits(const float *values, int count) {
  for (int i = 0; i < count; i++) {
    uint32_t bits;
    memcpy(&bits, &values[i], sizeof bits);
    board_uart_write(TELEMETRY, ' ');
    for (int shift = 28; shift >= 0; shift -= 4) board_uart_write(TELEMETRY, "0123456789abcdef"[bits >> shift & 15]);
  }
}

/* Sends the measurement, and serves the link until the sample is over. */
static trimtab_device_source run_sample(trimtab_device *device, const float *x) {
  const uint32_t began = board_ticks();
  trimtab_device_sample(device, x, NULL, NULL);
  for (;;) {
    const int byte = board_uart_read(LINK);
    if (byte >= 0) trimtab_device_receive(device, (uint8_t)byte);
    const trimtab_device_source source = trimtab_device_input_source(device);
    if (board_ticks() - began >= (source == TRIMTAB_DEVICE_COMMAND ? 1 : PATIENCE) * PERIOD_TICKS) return source;
  }
}

static void advance(float *x, const float *u) {
  float next[STATES] = {0};
  for (int i = 0; i < STATES; i++) {
    for (int j = 0; j < STATES; j++) next[i] += A[i][j] * x[j];
    for (int j = 0; j < INPUTS; j++) next[i] += B[i][j] * u[j];
  }
  memcpy(x, next, sizeof next);
}

int main(void) {
  static trimtab_device device;
  float x[STATES] = {0};
  trimtab_device_source source;
  do {
    trimtab_device_init(&device, write_link, NULL, 0, NULL);
    source = run_sample(&device, x);
  } while (source == TRIMTAB_DEVICE_INITIAL);

  for (int safe = 0; safe < SAFE_SAMPLES; source = run_sample(&device, x)) {
    board_uart_write(TELEMETRY, (uint8_t)('0' + source));
    print_bits(x, STATES);
    print_bits(trimtab_device_input(&device), INPUTS);
    board_uart_write(TELEMETRY, '\n');
    advance(x, trimtab_device_input(&device));
    safe += source == TRIMTAB_DEVICE_SAFE;
  }
  return 0;
}
