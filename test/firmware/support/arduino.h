// A stand-in for Arduino's core, on a pseudo-terminal. The test gives the sketch's applyInput the body `REPORT(input)`.
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#define REPORT(input) (printf("%g,%g\n", input[0], input[1]), fflush(stdout))

static struct {
  int port;
  void begin(long) {}
  int available() {
    int count = 0;
    return ioctl(port, FIONREAD, &count) == 0 ? count : 0;
  }
  int read() {
    uint8_t byte;
    return ::read(port, &byte, 1) == 1 ? byte : -1;
  }
  void write(const uint8_t *bytes, size_t length) { (void)!::write(port, bytes, length); }
  void print(uint32_t value) { dprintf(port, "%u", value); }
  void print(char value) { dprintf(port, "%c", value); }
  void print(double value, int digits) { dprintf(port, "%.*f", digits, value); }
  void println() { dprintf(port, "\r\n"); }
} Serial;

static uint32_t micros() {
  timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (uint32_t)(now.tv_sec * 1000000 + now.tv_nsec / 1000);
}

void setup();
void loop();

int main(int, char **arguments) {
  Serial.port = open(arguments[1], O_RDWR | O_NOCTTY);
  for (setup();; usleep(1000)) loop();
}
