/* The little that test firmware needs from QEMU's MPS2 boards. Returning from main ends the emulator. */
#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

#define BOARD_TICKS_PER_SECOND 25000000u

/* UARTs are numbered as QEMU's -serial options are ordered. */
void board_uart_write(int uart, uint8_t byte);
void board_uart_print(int uart, const char *text);
/* The next byte, or -1 when none is waiting. */
int board_uart_read(int uart);

/* Clock ticks since reset. SysTick has 24 bits, so call this at least every 0.6 s of the board's time. */
uint32_t board_ticks(void);

/* Ends the emulator: with exit status 0 if `status` is 0, otherwise 1. */
void board_exit(int status);

#endif
