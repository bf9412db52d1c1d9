/* Replays the recorded samples of a generated controller named mpc on the emulated board, and prints what they took. */
#include "board.h"
#include "mpc-selftest.c"

#define STACK_WORDS 4096
#define PAINT 0xA5C3E1F7u

extern uint32_t board_stack_top[], board_data_source[], board_data_start[], board_bss_end[];
static mpc_t controller;

static void print(const char *name, uint32_t value) {
  char digits[11] = {0}, *first = digits + 10;
  do *--first = (char)('0' + value % 10);
  while (value /= 10);
  board_uart_print(0, name);
  board_uart_print(0, " ");
  board_uart_print(0, first);
  board_uart_print(0, "\n");
}

static volatile uint32_t *stack_bottom(void) { return (uint32_t *)((uintptr_t)board_stack_top - 4 * STACK_WORDS); }

static void paint_stack(void) {
  uint32_t *in_use;
  __asm__ volatile("mov %0, sp" : "=r"(in_use));
  for (volatile uint32_t *word = stack_bottom(); word < in_use; word++) *word = PAINT;
}

static uint32_t stack_bytes_used(void) {
  uint32_t untouched = 0;
  while (stack_bottom()[untouched] == PAINT) untouched++;
  return 4 * (STACK_WORDS - untouched);
}

int main(void) {
  uint32_t worst = 0, total = 0;
  paint_stack();
  mpc_init(&controller);
  bookmark at = {0, 0};
  for (int k = 0; k < RECORDED_SAMPLES; k++) {
    real measurement[mpc_MEASUREMENTS], u[mpc_INPUTS];
    lead_up_to(&controller, k, &at, measurement);
    const uint32_t start = board_ticks();
    mpc_step(&controller, measurement, u);
    const uint32_t ticks = board_ticks() - start;
    worst = ticks > worst ? ticks : worst;
    total += ticks;
  }
  print("selfTest", (uint32_t)mpc_self_test(&controller));
  print("worstTicks", worst);
  print("meanTicks", total / RECORDED_SAMPLES);
  print("stack", stack_bytes_used());
  print("controller", sizeof controller);
  print("staticRam", (uint32_t)((uintptr_t)board_bss_end - (uintptr_t)board_data_start));
  print("flash", (uint32_t)(uintptr_t)board_data_source);
  return 0;
}
