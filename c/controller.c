/* The controller's calls. */
#include "NAME.h"
#include "numbers.h"
#include "tables.h"
#include "controller/schedule.h"
#include "controller/linear.h"
#include "controller/dynamics.h"
#if HAS_HISTORY
#include "controller/history.h"
#endif
#include "controller/references.h"
#include "controller/forecasts.h"
#include "controller/limits.h"
#if OFFSET_FREE
#include "controller/targets.h"
#endif
#include "controller/aims.h"
#if ESTIMATES
#include "controller/estimator.h"
#else
#include "controller/frozen-states.h"
#endif
#if DELAYED
#include "controller/delay-line.h"
#endif
#include "controller/observer.h"
#include "controller/commands.h"
#if PREDICTS
#include "controller/prediction.h"
#endif
#if ADJUSTABLE
#include "controller/adjustments.h"
#endif
#include "controller/stepper.h"

void NAME_init(NAME_t *c) {
  memset(c, 0, sizeof *c);
  NAME_qp_prepare(&c->qp);
#if OFFSET_FREE
  NAME_targets_prepare(&c->targets);
#endif
  for (int j = CONSTANT_AT; j < PARAMETERS; j++) c->qp.theta[j] = 1;
#if FORESEES_LIMITS
  copy(c->unscheduled, model_bounds, BOUNDS);
#else
  copy(c->bounds, model_bounds, BOUNDS);
#endif
#if CAN_FOLLOW_STATE
  c->output_follows_state = OUTPUT_FOLLOWS_STATE;
#endif
  NAME_reset(c, NULL, NULL);
}

int NAME_step(NAME_t *c, const real *measurement, real *u) {
  const int outcome = step_once(c, measurement);
  if (outcome == NAME_BAD_MEASUREMENT) c->qp.iterations = c->qp.polish_steps = 0;
  copy(u, c->u, INPUTS);
  return c->missing_readings > 0 ? NAME_BAD_MEASUREMENT : outcome;
}

int NAME_reset(NAME_t *c, const real *input, const real *state) {
  if (!is_reference(state, NULL, input)) return NAME_REFUSED;
  /* The arguments may point into the controller, as NAME_estimate's result does. */
  real guess[STATES];
  if (state) copy(guess, state, STATES);
  if (input) copy(c->last, input, INPUTS);
  else copy(c->last, model_first_input, INPUTS);
  reset_all(c, state ? guess : NULL, input != NULL);
  return 0;
}

int NAME_skip(NAME_t *c, long samples) {
  if (samples < 0) return NAME_REFUSED;
  skip_samples(c, samples);
  return 0;
}

int NAME_set_applied_input(NAME_t *c, const real *input) {
  if (!input || !all_finite(input, INPUTS)) return NAME_REFUSED;
#if DELAYED
  keep_in_reach(c, input);
#else
  copy(c->last, input, INPUTS);
#endif
  copy(c->acting, input, INPUTS);
  return 0;
}

int NAME_set_max_iterations(NAME_t *c, long count) {
  if (count < 1) return NAME_REFUSED;
  c->qp.most_steps = count;
  return 0;
}

int NAME_sensor_fault(const NAME_t *c, int sensor) { return sensor >= 0 && sensor < MEASUREMENTS ? c->faults[sensor] : NAME_REFUSED; }

int NAME_is_lost(const NAME_t *c) { return c->has_sent && !has_plan(c); }

const real *NAME_estimate(const NAME_t *c) { return ESTIMATE(c); }

const real *NAME_safe_input(const NAME_t *c) { return c->safe_input; }

long NAME_iterations(const NAME_t *c) { return c->qp.iterations; }

long NAME_polish_steps(const NAME_t *c) { return c->qp.polish_steps; }

const char *NAME_status_name(int status) {
  static const char names[][16] = {"solved", "infeasible", "iteration-limit", "time-limit", "bad-measurement", "inaccurate"};
  return status >= NAME_SOLVED && status <= NAME_INACCURATE ? names[status] : "unknown";
}
