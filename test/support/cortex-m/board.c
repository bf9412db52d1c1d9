#include "board.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define COPROCESSOR_ACCESS REGISTER(0xE000ED88u)
#define SYSTICK_CONTROL REGISTER(0xE000E010u)
#define SYSTICK_RELOAD REGISTER(0xE000E014u)
#define SYSTICK_VALUE REGISTER(0xE000E018u)
#define SYSTICK_MASK 0xFFFFFFu

#define UART_COUNT 2
#define UART(n, offset) REGISTER(0x40004000u + 0x1000u * (uint32_t)(n) + (offset))
enum { UART_DATA = 0, UART_STATE = 4, UART_CONTROL = 8, UART_DIVIDER = 16 };
enum { UART_TX_FULL = 1, UART_RX_FULL = 2 };

extern uint32_t board_data_source[], board_data_start[], board_data_end[];
extern uint32_t board_bss_start[], board_bss_end[], board_stack_top[];
int main(void);
void board_reset(void);

void board_uart_write(int uart, uint8_t byte) {
  while (UART(uart, UART_STATE) & UART_TX_FULL) continue;
  UART(uart, UART_DATA) = byte;
}

void board_uart_print(int uart, const char *text) {
  while (*text) board_uart_write(uart, (uint8_t)*text++);
}

int board_uart_read(int uart) {
  return UART(uart, UART_STATE) & UART_RX_FULL ? (int)(UART(uart, UART_DATA) & 0xFFu) : -1;
}

uint32_t board_ticks(void) {
  static uint32_t total, previous;
  const uint32_t value = SYSTICK_VALUE;
  total += (previous - value) & SYSTICK_MASK; /* SysTick counts down. */
  previous = value;
  return total;
}

void board_exit(int status) {
  /* Semihosting's SYS_EXIT, with the reason "application exit" or "run-time error". */
  register uint32_t operation __asm__("r0") = 0x18u;
  register uint32_t reason __asm__("r1") = status == 0 ? 0x20026u : 0x20023u;
  for (;;) __asm__ volatile("bkpt 0xAB" : : "r"(operation), "r"(reason) : "memory");
}

void board_reset(void) {
  COPROCESSOR_ACCESS |= 0xFu << 20; /* The FPU is off at reset. */
  __asm__ volatile("dsb\n isb" : : : "memory");
  const uint32_t *source = board_data_source;
  for (uint32_t *word = board_data_start; word < board_data_end; word++) *word = *source++;
  for (uint32_t *word = board_bss_start; word < board_bss_end; word++) *word = 0;
  for (int uart = 0; uart < UART_COUNT; uart++) {
    UART(uart, UART_DIVIDER) = 16;
    UART(uart, UART_CONTROL) = 3; /* Transmit and receive. */
  }
  SYSTICK_RELOAD = SYSTICK_MASK;
  SYSTICK_VALUE = 0;
  SYSTICK_CONTROL = 5; /* Count on the processor's clock, with no interrupt. */
  board_exit(main());
}

static void fault(void) { board_exit(1); }

/* Faults that are not enabled escalate to the hard fault, so the table can end there. */
__attribute__((section(".vectors"), used)) static const struct {
  uint32_t *stack;
  void (*handlers[3])(void);
} vectors = {board_stack_top, {board_reset, fault, fault}};
