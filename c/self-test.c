/* Samples recorded from the host's controller, to replay on the board. Leave this file out of a build that has no use for it. */
#include "NAME.h"

#include <math.h>
#include <string.h>

typedef NAME_real real;

#include "tables.h"

/* A part of a recorded change of reference, or NULL where the change leaves it as it is. */
static const real *part_of(int change, int start) {
  const real *part = recorded_references + change * (NAME_STATES + NAME_OUTPUTS + NAME_INPUTS) + start;
  return isnan(*part) ? NULL : part;
}

/* Tells the controller what the host had been told by sample k. `change` counts the references passed on so far. */
static void lead_up_to(NAME_t *c, int k, int *change) {
  for (; *change < CHANGES; ++*change) {
    const real *state = part_of(*change, 0), *output = part_of(*change, NAME_STATES);
    const real *input = part_of(*change, NAME_STATES + NAME_OUTPUTS);
#if PREVIEW
    if (NAME_schedule_reference(c, recorded_steps[*change] - k, state, output, input) != 0) break;
#else
    if (recorded_steps[*change] > k) break;
    NAME_set_reference(c, state, output, input);
#endif
  }
#if DISTURBED
  NAME_set_disturbance(c, recorded_disturbances + k * NAME_DISTURBANCES);
#endif
  if (k == 0) return;
  /* A recording does not answer back, so the host's command replaces this controller's, or rounding could build up. */
  const real *command = recorded_inputs + (k - 1) * NAME_INPUTS;
#if DELAYED
  memcpy(c->last, command, sizeof c->last);
  memcpy(c->pending[NAME_DELAY - 1], command, sizeof c->last);
#else
  NAME_set_applied_input(c, command);
#endif
}

static int agrees(int k, int status, const real *u) {
  for (int i = 0; i < NAME_INPUTS; i++) {
    const real error = u[i] - recorded_inputs[k * NAME_INPUTS + i];
    if (!(error <= allowed_error[i] && -error <= allowed_error[i])) return 0;
  }
  return status == recorded_statuses[k];
}

int NAME_self_test(NAME_t *c) {
  int failed = 0;
  NAME_init(c);
  for (int k = 0, change = 0; k < SAMPLES && !failed; k++) {
    real u[NAME_INPUTS];
    lead_up_to(c, k, &change);
    if (!agrees(k, NAME_step(c, recorded_measurements + k * NAME_MEASUREMENTS, u), u)) failed = k + 1;
  }
  NAME_init(c);
  return failed;
}
