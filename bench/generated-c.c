/* Times each recorded sample of a generated controller named mpc, and prints a line of microseconds for each flight. */
#define _POSIX_C_SOURCE 199309L
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "mpc-selftest.c"

static mpc_t controller;
static double spent[RECORDED_SAMPLES];

int main(int argc, char **argv) {
  for (int flight = argc > 1 ? atoi(argv[1]) : 1; flight > 0; flight--) {
    mpc_init(&controller);
    bookmark at = {0, 0};
    for (int k = 0; k < RECORDED_SAMPLES; k++) {
      real measurement[mpc_MEASUREMENTS], u[mpc_INPUTS];
      struct timespec start, end;
      lead_up_to(&controller, k, &at, measurement);
      clock_gettime(CLOCK_MONOTONIC, &start);
      const int status = mpc_step(&controller, measurement, u);
      clock_gettime(CLOCK_MONOTONIC, &end);
      if (!agrees(k, status, u)) return fprintf(stderr, "sample %d differs from the host's\n", k), EXIT_FAILURE;
      spent[k] = (double)(end.tv_sec - start.tv_sec) * 1e6 + (double)(end.tv_nsec - start.tv_nsec) / 1e3;
    }
    for (int k = 0; k < RECORDED_SAMPLES; k++) printf("%.3f%c", spent[k], k + 1 < RECORDED_SAMPLES ? ' ' : '\n');
  }
  return 0;
}
