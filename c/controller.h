/*
 *     static NAME_t controller;
 *     NAME_init(&controller);
 *     NAME_set_reference(&controller, state, output, input);
 *     int status = NAME_step(&controller, measurement, u);   (once every NAME_SAMPLE_TIME seconds)
 *
 * Nothing here allocates, and nothing is shared between controllers. A NAME_t holds no pointers, so it may be copied:
 * a copy is the whole running state, to keep or to hand to a standby.
 * A function that sets something returns 0, or NAME_REFUSED if it was given a bad value and has changed nothing.
 */
#ifndef NAME_TRIMTAB_H
#define NAME_TRIMTAB_H

#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

#include "model.h"

/* What NAME_step returns. Whatever it is, the input is finite and within its limits. */
enum {
  /* The input passed the optimality conditions. */
  NAME_SOLVED = 0,
  /* The hard limits cannot all be met; the input breaks them least. */
  NAME_INFEASIBLE = 1,
  /* The sample's iterations ran out; the input is the latest iterate. */
  NAME_ITERATION_LIMIT = 2,
  /* The host's code for running out of time. This controller reads no clock, so it never returns it. */
  NAME_TIME_LIMIT = 3,
  /* A reading is missing, invalid or stuck. The input is the last plan's next or, with an estimator, from the others. */
  NAME_BAD_MEASUREMENT = 4,
  /* Rounding error kept the input from being verified. */
  NAME_INACCURATE = 5
};

enum { NAME_REFUSED = -1 };

/* What NAME_sensor_fault returns. A sensor that only disagrees with the model is still used. */
enum { NAME_SENSOR_OK, NAME_SENSOR_MISSING, NAME_SENSOR_INVALID, NAME_SENSOR_STUCK, NAME_SENSOR_DISAGREES };

/* What NAME_set_limit can limit. */
enum { NAME_LIMIT_INPUT, NAME_LIMIT_MOVE, NAME_LIMIT_STATE, NAME_LIMIT_OUTPUT, NAME_LIMIT_CONSTRAINT };

typedef struct NAME_memory NAME_t;

/* Call this first. The references start at the operating point. */
void NAME_init(NAME_t *c);

/* One sample: reads NAME_MEASUREMENTS values, writes NAME_INPUTS values to u, and returns the status. */
int NAME_step(NAME_t *c, const NAME_real *measurement, NAME_real *u);

/* NULL leaves a part as it is. */
int NAME_set_reference(NAME_t *c, const NAME_real *state, const NAME_real *output, const NAME_real *input);
#if PREVIEW

/*
 * A reference that takes effect `step` samples after the next one, and is seen ahead. Changes can wait for
 * NAME_SCHEDULE_LENGTH different samples, which is more than are in view; one for a further sample is refused.
 */
int NAME_schedule_reference(NAME_t *c, long step, const NAME_real *state, const NAME_real *output, const NAME_real *input);

/* Forgets the references to come. */
void NAME_clear_schedule(NAME_t *c);
#endif
#if DISTURBED

/* The measured disturbances. They replace any forecast for the next sample, and hold until they are changed. */
int NAME_set_disturbance(NAME_t *c, const NAME_real *disturbance);
#endif
#if FORESEES_DISTURBANCES

/* A forecast for `step` samples after the next one. It holds until the next. NAME_SCHEDULE_LENGTH samples can wait. */
int NAME_schedule_disturbance(NAME_t *c, long step, const NAME_real *disturbance);

/* Forgets the forecast, so that a new one can take its place. */
void NAME_clear_disturbance_schedule(NAME_t *c);
#endif
#if PRICED

/* The cost of a unit of each input for a sample. An input that was compiled with no price must be given 0. */
int NAME_set_prices(NAME_t *c, const NAME_real *prices);
#endif
#if FORESEES_PRICES

/* The prices from `step` samples after the next one. NAME_SCHEDULE_LENGTH samples can wait. */
int NAME_schedule_prices(NAME_t *c, long step, const NAME_real *prices);

/* Forgets the prices to come. */
void NAME_clear_price_schedule(NAME_t *c);
#endif

/* Changes a limit that the model declares. `kind` is a NAME_LIMIT_ constant, and an infinite bound is none. */
int NAME_set_limit(NAME_t *c, int kind, int index, NAME_real min, NAME_real max);
#if FORESEES_LIMITS

/* The same, from `step` samples after the next one. Changes can wait for NAME_SCHEDULE_LENGTH different samples. */
int NAME_schedule_limit(NAME_t *c, long step, int kind, int index, NAME_real min, NAME_real max);

/* Forgets the limits to come. */
void NAME_clear_limit_schedule(NAME_t *c);
#endif

/* Holds an input at a value, within its limits, while the others are planned around it. NAN gives it back. */
int NAME_set_manual(NAME_t *c, int input, NAME_real value);

#if ADJUSTABLE
/*
 * The next three take whole matrices, row after row, and NULL leaves a part as it is. Each returns NAME_ACCEPTED, or the
 * reason why it has changed nothing. The reasons and the NAME_TERMINAL_ constants are listed at the end of this file.
 */

/* New weights. `terminal` is read only if `terminal_kind` is NAME_TERMINAL_MATRIX. */
int NAME_set_weights(NAME_t *c, const NAME_real *state, const NAME_real *output, const NAME_real *input, const NAME_real *move, int terminal_kind, const NAME_real *terminal);

/* A new plant, in the model's own kind of time. */
int NAME_set_plant(NAME_t *c, const NAME_real *A, const NAME_real *B, const NAME_real *C, const NAME_real *E, const NAME_real *offset);

/* A plant for each of `count` stages from the next step on, one after another. The last holds to the horizon's end. */
int NAME_set_plant_ahead(NAME_t *c, int count, const NAME_real *A, const NAME_real *B, const NAME_real *offset);

#endif
/* Before a step: the input that really acted on the plant during the sample that has just ended. */
int NAME_set_applied_input(NAME_t *c, const NAME_real *input);

/* The most ADMM iterations and polish steps, together, in one sample. This bounds a step's time. */
int NAME_set_max_iterations(NAME_t *c, long count);

/*
 * Begins a new run, keeping what NAME_set_limit changed. For a bumpless start, `input` is what the plant already has. `state` is the
 * estimator's first guess. Either may be NULL.
 */
int NAME_reset(NAME_t *c, const NAME_real *input, const NAME_real *state);

/* This many measurements never came, and meanwhile the plant played the plan and then the safe input. */
int NAME_skip(NAME_t *c, long samples);

/* Writes the NAME_HORIZON * NAME_INPUTS planned inputs, sample by sample, starting with the last step's. */
void NAME_plan(NAME_t *c, NAME_real *plan);

#if PREDICTS
/* Writes what the model expects under that plan: NAME_HORIZON + 1 states, and as many outputs. Either may be NULL. */
void NAME_predict(NAME_t *c, const NAME_real *plan, NAME_real *states, NAME_real *outputs);

#endif
/* What the last step found wrong with the sensor at this place in the measurement: a NAME_SENSOR_ constant. */
int NAME_sensor_fault(const NAME_t *c, int sensor);

/* 1 if the readings can no longer vouch for the state, so that the input is on its way to the safe one. */
int NAME_is_lost(const NAME_t *c);

/* The NAME_STATES values that the last step worked from: the filter's estimate, or else the measurement. */
const NAME_real *NAME_estimate(const NAME_t *c);

/* Each input's safe value, within the current limits. */
const NAME_real *NAME_safe_input(const NAME_t *c);

/* The last step's work. */
long NAME_iterations(const NAME_t *c);
long NAME_polish_steps(const NAME_t *c);

/* "solved", "infeasible" and so on. */
const char *NAME_status_name(int status);

/*
 * Replays recorded samples, and returns 0 if every input and status agrees with the host's, or else the number of the
 * first sample that does not, from 1. It initialises `c` before and after. Its code is in NAME-selftest.c.
 */
int NAME_self_test(NAME_t *c);

/* Everything from here on is private. */

#include "memory.h"
#if ADJUSTABLE

/* One more reason to refuse a change: with offsetFree, the inputs could not hold the outputs at a steady reference. */
enum { NAME_CANNOT_HOLD = NAME_UNSUPPORTED + 1 };
#endif

#ifdef __cplusplus
}
#endif

#endif
