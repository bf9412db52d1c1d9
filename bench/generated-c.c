/* Times each recorded sample of a generated controller named mpc, and prints a line of microseconds for each flight. */
#define _POSIX_C_SOURCE 199309L
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "mpc-selftest.c"

static mpc_t controller;
static double spent[SAMPLES];

int main(int argc, char **argv) {
  for (int flight = argc > 1 ? atoi(argv[1]) : 1; flight > 0; flight--) {
    mpc_init(&controller);
    for (int k = 0, change = 0; k < SAMPLES; k++) {
      real u[mpc_INPUTS];
      struct timespec start, end;
      lead_up_to(&controller, k, &change);
      clock_gettime(CLOCK_MONOTONIC, &start);
      const int status = mpc_step(&controller, recorded_measurements + k * mpc_MEASUREMENTS, u);
      clock_gettime(CLOCK_MONOTONIC, &end);
      if (!agrees(k, status, u)) return fprintf(stderr, "sample %d differs from the host's\n", k), EXIT_FAILURE;
      spent[k] = (double)(end.tv_sec - start.tv_sec) * 1e6 + (double)(end.tv_nsec - start.tv_nsec) / 1e3;
    }
    for (int k = 0; k < SAMPLES; k++) printf("%.3f%c", spent[k], k + 1 < SAMPLES ? ' ' : '\n');
  }
  return 0;
}
