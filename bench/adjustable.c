/* Drives the recorded car in a generated controller named mpc. Each line is a flight, with each sample's cost. */
#define _POSIX_C_SOURCE 199309L
#include "mpc.h"

/* SAMPLES records of A, B, the state, its reference and the host's input, and ALLOWED_ERROR. */
#include "recording.h"

#ifdef ON_BOARD
#include "board.h"

enum { FLIGHTS = 1, PAINTED_WORDS = 1024, PAINT = 0x25C3E1F7 };

static unsigned long now(void) { return board_ticks(); }

static void print(const char *text) { board_uart_print(0, text); }
#else
#include <stdio.h>
#include <time.h>

enum { FLIGHTS = 31 };

static unsigned long now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (unsigned long)time.tv_sec * 1000000000ul + (unsigned long)time.tv_nsec;
}

static void print(const char *text) { fputs(text, stdout); }
#endif

static mpc_t controller;
static unsigned long spent[SAMPLES];

static void print_number(unsigned long value, const char *after) {
  char digits[21] = {0}, *first = digits + 20;
  do *--first = (char)('0' + value % 10);
  while (value /= 10);
  print(first);
  print(after);
}

static int drive(void) {
  mpc_init(&controller);
  for (int k = 0; k < SAMPLES; k++) {
    const mpc_real *A = recording[k], *B = A + 16, *state = B + 4, *reference = state + 4, expected = reference[4];
    mpc_real u;
    mpc_set_reference(&controller, reference, 0, 0);
    const unsigned long start = now();
    const int refusal = mpc_set_plant(&controller, A, B, 0, 0, 0), status = mpc_step(&controller, state, &u);
    spent[k] = now() - start;
    if (refusal || status != mpc_SOLVED || u > expected + ALLOWED_ERROR || u < expected - ALLOWED_ERROR) return 0;
  }
  return 1;
}

int main(void) {
#ifdef ON_BOARD
  volatile unsigned long *top;
  __asm__ volatile("mov %0, sp" : "=r"(top));
  for (int i = 1; i <= PAINTED_WORDS; i++) top[-i] = PAINT;
#endif
  for (int flight = 0; flight < FLIGHTS; flight++) {
    if (!drive()) return print("a sample differs from the host's\n"), 1;
    for (int k = 0; k < SAMPLES; k++) print_number(spent[k], k + 1 < SAMPLES ? " " : "\n");
  }
#ifdef ON_BOARD
  int used = PAINTED_WORDS;
  while (top[-used] == PAINT) used--;
  print_number(sizeof controller, " ");
  print_number(4ul * (unsigned long)used, "\n");
#endif
  return 0;
}
