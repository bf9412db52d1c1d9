/* Samples recorded from the host's controller, to replay on the board. Leave this file out of a build that has no use for it. */
#include "NAME.h"
#include "numbers.h"
#include "tables.h"

enum { RECORDED_SAMPLES = SAMPLES };
/* What a cue sets or schedules. */
enum { CUE_REFERENCE, CUE_LIMIT, CUE_DISTURBANCE, CUE_PRICES };

/* How far the cues, and the numbers that are their arguments, have been read. */
typedef struct {
  long cue, word;
} bookmark;

/* The calls take their arguments from RAM, which on some chips the recording is not in. */
static real *next_words(bookmark *at, real *room, int count) {
  copy(room, cue_words + at->word, count);
  at->word += count;
  return room;
}

/* An array that may be NULL has 1 before it, or 0 in its place. */
static real *next_optional(bookmark *at, real *room, int count) {
  return cue_words[at->word++] > 0 ? next_words(at, room, count) : NULL;
}

static void cue_reference(NAME_t *c, bookmark *at, long ahead) {
  real x[NAME_STATES], y[NAME_OUTPUTS], u[NAME_INPUTS];
  real *state = next_optional(at, x, NAME_STATES), *output = next_optional(at, y, NAME_OUTPUTS);
  real *input = next_optional(at, u, NAME_INPUTS);
#if PREVIEW
  NAME_schedule_reference(c, ahead, state, output, input);
#else
  (void)ahead;
  NAME_set_reference(c, state, output, input);
#endif
}

static void cue_limit(NAME_t *c, bookmark *at, long ahead) {
  real words[4];
  next_words(at, words, 4);
#if FORESEES_LIMITS
  NAME_schedule_limit(c, ahead, (int)words[0], (int)words[1], words[2], words[3]);
#else
  (void)ahead;
  NAME_set_limit(c, (int)words[0], (int)words[1], words[2], words[3]);
#endif
}

static void give_cue(NAME_t *c, bookmark *at) {
  const int subject = cue_subjects[at->cue];
  const long ahead = cue_aheads[at->cue++];
  if (subject == CUE_REFERENCE) cue_reference(c, at, ahead);
  if (subject == CUE_LIMIT) cue_limit(c, at, ahead);
#if FORESEES_DISTURBANCES
  real forecast[NAME_DISTURBANCES];
  if (subject == CUE_DISTURBANCE) NAME_schedule_disturbance(c, ahead, next_words(at, forecast, NAME_DISTURBANCES));
#endif
#if PRICED
  real prices[NAME_INPUTS];
#if FORESEES_PRICES
  if (subject == CUE_PRICES) NAME_schedule_prices(c, ahead, next_words(at, prices, NAME_INPUTS));
#else
  if (subject == CUE_PRICES) NAME_set_prices(c, next_words(at, prices, NAME_INPUTS));
#endif
#endif
}

/* Tells the controller what the host had been told by sample k, and gives that sample's measurement. */
static void lead_up_to(NAME_t *c, long k, bookmark *at, real *measurement) {
  real command[NAME_INPUTS];
  while (at->cue < CUES && cue_samples[at->cue] <= k) give_cue(c, at);
#if DISTURBED
  real disturbance[NAME_DISTURBANCES];
  copy(disturbance, recorded_disturbances + k * NAME_DISTURBANCES, NAME_DISTURBANCES);
  NAME_set_disturbance(c, disturbance);
#endif
  copy(measurement, recorded_measurements + k * NAME_MEASUREMENTS, NAME_MEASUREMENTS);
  if (k == 0) return;
  /* A recording does not answer back, so the host's command replaces this controller's, or rounding could build up. */
  copy(command, recorded_inputs + (k - 1) * NAME_INPUTS, NAME_INPUTS);
#if DELAYED
  copy(c->last, command, NAME_INPUTS);
  copy(c->pending[NAME_DELAY - 1], command, NAME_INPUTS);
#else
  NAME_set_applied_input(c, command);
#endif
}

/*
 * The input must be the host's, and a bad reading must be seen as one. Whether rounding lets an input be verified may
 * differ with the compiler, so that is not asked; and where the host could not verify its own, there is none to match.
 */
static int agrees(long k, int status, const real *u) {
  const int expected = recorded_statuses[k];
  if ((status == NAME_BAD_MEASUREMENT) != (expected == NAME_BAD_MEASUREMENT)) return 0;
  if (expected == NAME_INACCURATE || expected == NAME_ITERATION_LIMIT) return 1;
  for (int i = 0; i < NAME_INPUTS; i++) {
    if (!(ABS(u[i] - recorded_inputs[k * NAME_INPUTS + i]) <= allowed_error[i])) return 0;
  }
  return 1;
}

int NAME_self_test(NAME_t *c) {
  bookmark at = {0, 0};
  int failed = 0;
  NAME_init(c);
  for (int k = 0; k < RECORDED_SAMPLES && !failed; k++) {
    real measurement[NAME_MEASUREMENTS], u[NAME_INPUTS];
    lead_up_to(c, k, &at, measurement);
    if (!agrees(k, NAME_step(c, measurement, u), u)) failed = k + 1;
  }
  NAME_init(c);
  return failed;
}
