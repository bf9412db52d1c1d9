#include "trimtab_device.h"

#include <string.h>

/* Values go on the wire as they lie in memory. */
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "trimtab_device needs a little-endian processor"
#endif

enum { VERSION = 1, HEADER_BYTES = 16, CHECKSUM_BYTES = 4, FULL_BLOCK = 255, STATUS_STOPPED = 255 };
enum { AT_VERSION, AT_KIND, AT_FLAGS, AT_DETAIL, AT_FINGERPRINT = 4, AT_SESSION = 8, AT_SEQ = 12 };
enum { KIND_MEASUREMENT = 1, KIND_COMMAND = 2, KIND_IDENTITY = 3 };
enum { FLAG_SINGLE = 1, FLAG_DISTURBANCES = 2, FLAG_APPLIED = 4, FLAG_MANUAL = 8 };

#define REAL_BYTES sizeof(trimtab_device_real)
#define INPUT_BYTES (TRIMTAB_MODEL_INPUTS * REAL_BYTES)
#define MEASURED_VALUES (TRIMTAB_MODEL_READINGS + TRIMTAB_MODEL_DISTURBANCES + TRIMTAB_MODEL_INPUTS)
#define PRECISION_FLAG (REAL_BYTES == 4 ? FLAG_SINGLE : 0)

static const trimtab_device_real safe_input[TRIMTAB_MODEL_INPUTS] = TRIMTAB_MODEL_SAFE_INPUT;

/* ---- Frames ---- */

static uint32_t read_u32(const uint8_t *bytes) {
  uint32_t value;
  memcpy(&value, bytes, sizeof value);
  return value;
}

static void write_u32(uint8_t *bytes, uint32_t value) { memcpy(bytes, &value, sizeof value); }

/* The CRC-32 of zlib, a bit at a time: a table would be larger than the rest of the library. */
static uint32_t checksum(const uint8_t *bytes, size_t length) {
  uint32_t crc = 0xFFFFFFFFul;
  while (length--) {
    crc ^= *bytes++;
    for (int bit = 0; bit < 8; bit++) crc = crc & 1u ? (crc >> 1) ^ 0xEDB88320ul : crc >> 1;
  }
  return ~crc;
}

/* Byte stuffing (COBS): each run without a zero goes out behind its length plus one. */
static void write_stuffed(const trimtab_device *device, const uint8_t *bytes, size_t length) {
  const uint8_t zero = 0;
  device->write(device->context, &zero, 1);
  for (size_t at = 0; at <= length;) {
    uint8_t run = 0;
    while (run < FULL_BLOCK - 1 && at + run < length && bytes[at + run] != 0) run++;
    const uint8_t code = (uint8_t)(run + 1);
    device->write(device->context, &code, 1);
    if (run > 0) device->write(device->context, bytes + at, run);
    at += code == FULL_BLOCK ? run : code;
  }
  device->write(device->context, &zero, 1);
}

/* `frame` has its body in place, up to `end`, and room for the checksum. */
static void send_frame(const trimtab_device *device, uint8_t *frame, size_t end, uint8_t kind, uint8_t flags) {
  frame[AT_VERSION] = VERSION;
  frame[AT_KIND] = kind;
  frame[AT_FLAGS] = flags;
  frame[AT_DETAIL] = kind == KIND_MEASUREMENT ? TRIMTAB_MODEL_PLAN_STEPS : 0;
  write_u32(frame + AT_FINGERPRINT, TRIMTAB_MODEL_FINGERPRINT);
  write_u32(frame + AT_SESSION, device->session);
  write_u32(frame + AT_SEQ, device->seq);
  write_u32(frame + end, checksum(frame, end));
  write_stuffed(device, frame, end + CHECKSUM_BYTES);
}

static size_t append(uint8_t *frame, size_t end, const void *values, size_t bytes) {
  memcpy(frame + end, values, bytes);
  return end + bytes;
}

static void send_identity(const trimtab_device *device) {
  static const char name[] = TRIMTAB_MODEL_NAME;
  uint8_t frame[HEADER_BYTES + sizeof name + CHECKSUM_BYTES];
  send_frame(device, frame, append(frame, HEADER_BYTES, name, sizeof name - 1), KIND_IDENTITY, 0);
}

/* ---- Plan playback ---- */

static void rest_on(trimtab_device *device, const trimtab_device_real *input, trimtab_device_source source) {
  memcpy(device->resting.input, input, INPUT_BYTES);
  device->resting.source = (uint8_t)source;
}

/* By the exponent's bits, which still works under -ffast-math. */
static bool all_finite(const uint8_t *values, size_t bytes) {
  const uint32_t exponent = REAL_BYTES == 4 ? 0x7F800000ul : 0x7FF00000ul;
  for (size_t end = REAL_BYTES; end <= bytes; end += REAL_BYTES) {
    if ((read_u32(values + end - 4) & exponent) == exponent) return false;
  }
  return true;
}

/* A late command is dropped whole: the rest of its plan assumes a first input that never acted. */
static bool take_plan(trimtab_device *device, uint32_t seq, const uint8_t *plan, size_t bytes) {
  const uint32_t age = device->seq - seq;
  const size_t steps = bytes / INPUT_BYTES;
  if (age > TRIMTAB_MODEL_DELAY || steps == 0 || steps > TRIMTAB_MODEL_PLAN_STEPS) return false;
  if (steps * INPUT_BYTES != bytes || !all_finite(plan, bytes)) return false;
  const size_t first = (size_t)(TRIMTAB_MODEL_DELAY - age);
  while (device->slot_count < first) device->slots[device->slot_count++] = device->resting;
  for (size_t i = 0; i < steps; i++) {
    memcpy(device->slots[first + i].input, plan + i * INPUT_BYTES, INPUT_BYTES);
    device->slots[first + i].source = i == 0 ? TRIMTAB_DEVICE_COMMAND : TRIMTAB_DEVICE_PLAN;
  }
  device->slot_count = first + steps;
  device->newest = seq;
  device->commanded = true;
  return true;
}

static bool take_command(trimtab_device *device, const uint8_t *frame, size_t end) {
  const uint32_t seq = read_u32(frame + AT_SEQ);
  if (!device->sampling || read_u32(frame + AT_SESSION) != device->session) return false;
  if (device->commanded && seq - device->newest >= 0x80000000ul) return false; /* Older than the last. */
  if (frame[AT_DETAIL] == STATUS_STOPPED) {
    device->slot_count = 0;
  } else if ((frame[AT_FLAGS] & FLAG_SINGLE) != PRECISION_FLAG ||
             !take_plan(device, seq, frame + HEADER_BYTES, end - HEADER_BYTES)) {
    return false;
  }
  rest_on(device, safe_input, TRIMTAB_DEVICE_SAFE);
  device->status = frame[AT_DETAIL];
  return true;
}

static bool take_frame(trimtab_device *device) {
  const uint8_t *frame = device->frame;
  if (device->overflowed || device->block_left > 0 || device->frame_length < HEADER_BYTES + CHECKSUM_BYTES) return false;
  const size_t end = device->frame_length - CHECKSUM_BYTES;
  if (checksum(frame, end) != read_u32(frame + end) || frame[AT_VERSION] != VERSION) return false;
  device->wrong_model = read_u32(frame + AT_FINGERPRINT) != TRIMTAB_MODEL_FINGERPRINT;
  if (device->wrong_model && frame[AT_KIND] == KIND_IDENTITY) send_identity(device);
  return !device->wrong_model && frame[AT_KIND] == KIND_COMMAND && take_command(device, frame, end);
}

static void keep(trimtab_device *device, uint8_t byte) {
  if (device->frame_length < sizeof device->frame) device->frame[device->frame_length++] = byte;
  else device->overflowed = true;
}

/* ---- Interface ---- */

void trimtab_device_init(trimtab_device *device, trimtab_device_write write, void *context, uint32_t session,
                         const trimtab_device_real *initial_input) {
  memset(device, 0, sizeof *device);
  device->write = write;
  device->context = context;
  device->session = session;
  rest_on(device, initial_input ? initial_input : safe_input, TRIMTAB_DEVICE_INITIAL);
}

void trimtab_device_sample(trimtab_device *device, const trimtab_device_real *readings,
                           const trimtab_device_real *disturbances, const trimtab_device_real *applied) {
  uint8_t frame[HEADER_BYTES + MEASURED_VALUES * REAL_BYTES + CHECKSUM_BYTES];
  size_t end = append(frame, HEADER_BYTES, readings, TRIMTAB_MODEL_READINGS * REAL_BYTES);
  if (disturbances) end = append(frame, end, disturbances, TRIMTAB_MODEL_DISTURBANCES * REAL_BYTES);
  end = append(frame, end, applied ? applied : trimtab_device_input(device), INPUT_BYTES);

  if (device->sampling) device->seq++;
  device->sampling = true;
  if (device->slot_count > 0) memmove(device->slots, device->slots + 1, --device->slot_count * sizeof device->slots[0]);
  const int flags = PRECISION_FLAG | FLAG_APPLIED | (disturbances ? FLAG_DISTURBANCES : 0) | (device->was_manual ? FLAG_MANUAL : 0);
  device->was_manual = device->is_manual;
  send_frame(device, frame, end, KIND_MEASUREMENT, (uint8_t)flags);
}

bool trimtab_device_receive(trimtab_device *device, uint8_t byte) {
  if (byte == 0) {
    const bool empty = device->frame_length == 0;
    const bool taken = !empty && take_frame(device);
    if (!empty && !taken) device->dropped++;
    device->frame_length = device->block_left = 0;
    device->zero_due = device->overflowed = false;
    return taken;
  }
  if (device->block_left > 0) {
    keep(device, byte);
    device->block_left--;
  } else {
    if (device->zero_due) keep(device, 0);
    device->zero_due = byte != FULL_BLOCK;
    device->block_left = (uint8_t)(byte - 1);
  }
  return false;
}

void trimtab_device_set_manual(trimtab_device *device, const trimtab_device_real *input) {
  device->is_manual = input != NULL;
  if (!input) return;
  device->was_manual = true;
  memmove(device->manual_input, input, INPUT_BYTES); /* It may be trimtab_device_input()'s own result. */
}

const trimtab_device_real *trimtab_device_input(const trimtab_device *device) {
  if (device->is_manual) return device->manual_input;
  return device->slot_count > 0 ? device->slots[0].input : device->resting.input;
}

trimtab_device_source trimtab_device_input_source(const trimtab_device *device) {
  if (device->is_manual) return TRIMTAB_DEVICE_MANUAL;
  return (trimtab_device_source)(device->slot_count > 0 ? device->slots[0].source : device->resting.source);
}
