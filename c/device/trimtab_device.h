/*
 * The device's end of Trimtab's binary serial protocol, version 1: frames, plan playback and the safe input.
 * C99, with no heap and no globals. `trimtab firmware MODEL -o DIR` writes this library and trimtab_model.h.
 *
 * Each sample, on the device's own clock:   trimtab_device_sample(), then apply trimtab_device_input().
 * For each byte from the port:              if trimtab_device_receive() is true, apply trimtab_device_input() again.
 *
 * Call both from the same context: neither may interrupt the other.
 */
#ifndef TRIMTAB_DEVICE_H
#define TRIMTAB_DEVICE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "trimtab_model.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef TRIMTAB_MODEL_REAL trimtab_device_real;

/* Where the current input came from. */
typedef enum {
  TRIMTAB_DEVICE_INITIAL, /* No command has acted yet. */
  TRIMTAB_DEVICE_COMMAND, /* This sample's own command. */
  TRIMTAB_DEVICE_PLAN,    /* The plan of an earlier command. */
  TRIMTAB_DEVICE_SAFE,    /* The plan ran out, or the controller stopped. */
  TRIMTAB_DEVICE_MANUAL   /* The device's own: see trimtab_device_set_manual(). */
} trimtab_device_source;

/* Sends bytes to the port. It is called several times for each frame. */
typedef void (*trimtab_device_write)(void *context, const uint8_t *bytes, size_t length);

#define TRIMTAB_DEVICE_SLOTS (TRIMTAB_MODEL_DELAY + TRIMTAB_MODEL_PLAN_STEPS)
#define TRIMTAB_DEVICE_PLAN_BYTES (TRIMTAB_MODEL_PLAN_STEPS * TRIMTAB_MODEL_INPUTS * sizeof(trimtab_device_real))
/* A header and a checksum, around a plan or a model's name. */
#define TRIMTAB_DEVICE_FRAME_BYTES (20 + (TRIMTAB_DEVICE_PLAN_BYTES > 32 ? TRIMTAB_DEVICE_PLAN_BYTES : 32))

typedef struct {
  /* For the firmware to read. */
  uint32_t seq;     /* The number of the last measurement. */
  uint32_t dropped; /* Frames that were damaged, late or not for this device. */
  uint8_t status;   /* The last command's: 0 is solved, 255 a controller that stopped. */
  bool wrong_model; /* The controller has said that it runs another model. */

  /* The library's own. */
  trimtab_device_write write;
  void *context;
  uint32_t session, newest;
  bool sampling, commanded;
  struct {
    trimtab_device_real input[TRIMTAB_MODEL_INPUTS];
    uint8_t source;
  } slots[TRIMTAB_DEVICE_SLOTS], resting; /* slots[i] acts i samples from now; past the last, resting does. */
  size_t slot_count;
  trimtab_device_real manual_input[TRIMTAB_MODEL_INPUTS];
  bool is_manual, was_manual;
  uint8_t frame[TRIMTAB_DEVICE_FRAME_BYTES];
  size_t frame_length;
  uint8_t block_left;
  bool zero_due, overflowed;
} trimtab_device;

/*
 * session:        differs at each boot (a random number or a boot counter), or 0 if there is no such number.
 * initial_input:  what the plant has now, held until the first command; NULL for the safe input.
 */
void trimtab_device_init(trimtab_device *device, trimtab_device_write write, void *context, uint32_t session,
                         const trimtab_device_real *initial_input);

/*
 * Begins a sample: sends the measurement, and moves on to the plan's next input.
 * readings:      TRIMTAB_MODEL_READINGS values; NAN for one that is missing.
 * disturbances:  TRIMTAB_MODEL_DISTURBANCES values, or NULL.
 * applied:       what really acted in the sample just ended; NULL if it was trimtab_device_input().
 */
void trimtab_device_sample(trimtab_device *device, const trimtab_device_real *readings,
                           const trimtab_device_real *disturbances, const trimtab_device_real *applied);

/* Takes one byte from the port. True when it completes a command, so that the input may have changed. */
bool trimtab_device_receive(trimtab_device *device, uint8_t byte);

/*
 * Puts the device in manual with this input, or with NULL back under the controller. Meanwhile the controller is told
 * so, and follows the input, so that the return is bumpless.
 */
void trimtab_device_set_manual(trimtab_device *device, const trimtab_device_real *input);

/* The TRIMTAB_MODEL_INPUTS values to apply now. The pointer holds until the next call of a function above. */
const trimtab_device_real *trimtab_device_input(const trimtab_device *device);
trimtab_device_source trimtab_device_input_source(const trimtab_device *device);

#ifdef __cplusplus
}
#endif

#endif
