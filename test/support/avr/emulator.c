/*
 * An Arduino on libsimavr, in simulated time:  emulator CHIP FIRMWARE.elf [BAUD binary|text]
 *
 * It prints events, each "KIND MICROSECONDS HEX". Firmware makes its own through probe.h, and reads standard input
 * there too. With a baud rate the UART is joined to a pseudo-terminal, whose path is the event "port": the clock stops
 * while the host thinks, and the answer then arrives at that rate, whether or not the firmware is ready for it. With
 * none, each line from the UART is an event "line". "stack" is how deep the stack has been, before every other event.
 */
#define _GNU_SOURCE
#include <fcntl.h>
#include <poll.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

enum { HERTZ = 16000000, BRIDGE_MICROSECONDS = 2000, PATIENCE_MILLISECONDS = 60000 };
enum { GPIOR1 = 0x4A, GPIOR2 = 0x4B, UCSR0A = 0xC0, UBRR0L = 0xC4, UBRR0H = 0xC5 };

typedef struct {
  uint8_t bytes[1 << 16];
  size_t length;
} buffer;

static avr_t *avr;
static avr_uart_t *uart;
static buffer probed, sent, answer;
static size_t answered;
static int port = -1, delimiter = '\n', deepest;
static long baud;

static void fail(const char *why) {
  fprintf(stderr, "%s\n", why);
  exit(EXIT_FAILURE);
}

static void print_event(const char *kind, buffer *data) {
  printf("stack 0 %04x\n%s %llu ", deepest, kind, (unsigned long long)avr->cycle / (HERTZ / 1000000));
  for (size_t i = 0; i < data->length; i++) printf("%02x", data->bytes[i]);
  printf("\n");
  fflush(stdout);
  data->length = 0;
}

static void on_probe_write(avr_t *chip, avr_io_addr_t address, uint8_t value, void *unused) {
  if (address == GPIOR1) probed.bytes[probed.length++] = value;
  else print_event((char[]){(char)value, 0}, &probed);
}

static uint8_t on_probe_read(avr_t *chip, avr_io_addr_t address, void *unused) {
  const int byte = getchar();
  if (byte == EOF) exit(EXIT_SUCCESS);
  return (uint8_t)byte;
}

static avr_cycle_count_t deliver_byte(avr_t *chip, avr_cycle_count_t now, void *unused) {
  avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT), answer.bytes[answered++]);
  return answered < answer.length ? now + 10 * HERTZ / baud : 0;
}

static int ends_message(const buffer *data) {
  return data->length > 1 && data->bytes[data->length - 1] == delimiter && data->bytes[data->length - 2] != delimiter;
}

static void ask_host(void) {
  const int was_idle = answered == answer.length;
  if (was_idle) answered = answer.length = 0;
  if (write(port, sent.bytes, sent.length) < 0) fail("the port is closed");
  sent.length = 0;
  do {
    struct pollfd readable = {port, POLLIN, 0};
    if (poll(&readable, 1, PATIENCE_MILLISECONDS) < 1) fail("the host did not answer");
    if (read(port, answer.bytes + answer.length++, 1) != 1) fail("the port is closed");
  } while (!ends_message(&answer));
  /* simavr hands a byte over as it starts to leave. */
  if (was_idle) avr_cycle_timer_register_usec(avr, BRIDGE_MICROSECONDS + 20000000 / baud, deliver_byte, NULL);
}

static void on_uart_byte(avr_irq_t *irq, uint32_t byte, void *unused) {
  const int cycles_per_bit = (avr->data[UCSR0A] & 2 ? 8 : 16) * (1 + avr->data[UBRR0L] + 256 * avr->data[UBRR0H]);
  if (baud && labs(HERTZ / cycles_per_bit - baud) > baud / 40) fail("the chip's baud rate is over 2.5% off");
  /* simavr counts a parity bit that is not there, and takes no notice of double speed. */
  uart->cycles_per_byte = 10 * cycles_per_bit;
  sent.bytes[sent.length++] = (uint8_t)byte;
  if (!ends_message(&sent)) return;
  if (baud) ask_host();
  else print_event("line", &sent);
}

static void open_port(void) {
  struct termios settings;
  port = posix_openpt(O_RDWR | O_NOCTTY);
  if (port < 0 || grantpt(port) || unlockpt(port) || tcgetattr(port, &settings)) fail("no pseudo-terminal");
  cfmakeraw(&settings);
  tcsetattr(port, TCSANOW, &settings);
  probed.length = (size_t)sprintf((char *)probed.bytes, "%s", ptsname(port));
  print_event("port", &probed);
}

static void never_sleep(avr_t *chip, avr_cycle_count_t cycles) {}

static void log_errors(avr_t *chip, const int level, const char *format, va_list values) {
  if (level <= LOG_ERROR) vfprintf(stderr, format, values);
}

int main(int count, char **arguments) {
  static elf_firmware_t firmware;
  uint32_t no_flags = 0;
  avr_global_logger_set(log_errors);
  if (elf_read_firmware(arguments[2], &firmware) || !(avr = avr_make_mcu_by_name(arguments[1]))) fail("no firmware");
  avr_init(avr);
  firmware.frequency = HERTZ;
  avr_load_firmware(avr, &firmware);
  avr->sleep = never_sleep;
  for (avr_io_t *io = avr->io_port; io; io = io->next) {
    if (!strcmp(io->kind, "uart") && ((avr_uart_t *)io)->name == '0') uart = (avr_uart_t *)io;
  }
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
  avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT), on_uart_byte, NULL);
  avr_register_io_write(avr, GPIOR1, on_probe_write, NULL);
  avr_register_io_write(avr, GPIOR2, on_probe_write, NULL);
  avr_register_io_read(avr, GPIOR1, on_probe_read, NULL);
  if (count > 4) {
    baud = atol(arguments[3]);
    delimiter = strcmp(arguments[4], "text") ? 0 : '\n';
    open_port();
  }
  for (int state = cpu_Running; state != cpu_Done; state = avr_run(avr)) {
    if (state == cpu_Crashed) fail("the chip crashed");
    /* With interrupts off, the pointer may be half written. */
    const int depth = avr->ramend - (avr->data[R_SPL] | avr->data[R_SPH] << 8);
    if (depth > deepest && avr->sreg[S_I] && !avr->interrupt_state && avr->flash[avr->pc] != 0xcd) deepest = depth;
  }
  return EXIT_SUCCESS;
}
