/*
 * Drives the library from standard input. "s" begins a sample, "r HEX" receives bytes, and "p" prints the input and
 * its source. What the library sends is printed in hexadecimal, a line for each "s" or "r" that sent anything.
 */
#include <stdio.h>

#include "trimtab_device.h"

static void print_hex(void *sent, const uint8_t *bytes, size_t length) {
  if (!*(bool *)sent) printf("sent ");
  *(bool *)sent = true;
  while (length--) printf("%02x", *bytes++);
}

int main(void) {
  static char hex[1 << 16];
  trimtab_device_real values[TRIMTAB_MODEL_READINGS + TRIMTAB_MODEL_DISTURBANCES], initial[TRIMTAB_MODEL_INPUTS];
  for (size_t i = 0; i < sizeof values / sizeof *values; i++) values[i] = (trimtab_device_real)(0.1 * (double)(i + 1));
  for (size_t i = 0; i < TRIMTAB_MODEL_INPUTS; i++) initial[i] = -2;
  trimtab_device device;
  bool sent = false;
  trimtab_device_init(&device, print_hex, &sent, 77, initial);

  for (char verb; scanf(" %c", &verb) == 1; sent = false) {
    const trimtab_device_real *disturbances = TRIMTAB_MODEL_DISTURBANCES > 0 ? values + TRIMTAB_MODEL_READINGS : NULL;
    if (verb == 's') trimtab_device_sample(&device, values, disturbances, NULL);
    if (verb == 'r' && scanf("%65535s", hex) == 1) {
      for (const char *at = hex; *at; at += 2) {
        const char pair[] = {at[0], at[1], 0};
        unsigned byte;
        if (sscanf(pair, "%x", &byte) == 1) trimtab_device_receive(&device, (uint8_t)byte);
      }
    }
    if (verb == 'p') printf("input %.17g %d\n", (double)trimtab_device_input(&device)[0], trimtab_device_input_source(&device));
    if (sent) printf("\n");
  }
  return 0;
}
