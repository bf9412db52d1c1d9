/* One sample of the controller: estimate, aim, solve, project. */
#include "NAME.h"
#include "numbers.h"
#include "tables.h"
#include "controller/limits.h"
#if MULTIPLIES
#include "controller/linear.h"
#endif
#include "controller/references.h"
#include "controller/aims.h"
#if ESTIMATES
#include "controller/estimator.h"
#endif
#include "controller/observer.h"
#include "controller/commands.h"

/* False if no allowed move brings the last input within its limits. It then counts as the nearest that has one. */
static int write_last_input(NAME_t *c) {
  int is_reachable = 1;
  for (int i = 0; i < REFERENCES_AT - STATES; i++) {
    const real nearest = clamp(c->last[i], c->min[i] - c->max[INPUTS + i], c->max[i] - c->min[INPUTS + i]);
    c->qp.theta[STATES + i] = nearest;
    if (nearest != c->last[i]) is_reachable = 0;
  }
  return is_reachable;
}

static int solve(NAME_t *c) {
  write_observation(c);
  const int is_reachable = write_last_input(c);
  const int of_targets = write_aims(c);
  if (of_targets == NAME_BAD_MEASUREMENT) return of_targets;
  const int outcome = NAME_qp_solve(&c->qp);
  if (outcome != NAME_SOLVED) return outcome;
  return is_reachable ? of_targets : NAME_INFEASIBLE;
}

int NAME_step(NAME_t *c, const real *measurement, real *u) {
#if PREVIEW
  advance_schedule(c, 1);
#endif
  int outcome = observe(c, measurement) ? solve(c) : NAME_BAD_MEASUREMENT;
  if (outcome == NAME_BAD_MEASUREMENT) {
    c->qp.iterations = c->qp.polish_steps = 0;
    fall_back(c);
  } else {
    take_answer(c, outcome == NAME_SOLVED || outcome == NAME_INFEASIBLE);
  }
  if (outcome == NAME_SOLVED && !is_resolved(c)) outcome = NAME_INACCURATE;
  send_command(c);
  copy(u, c->u, INPUTS);
  return c->missing_readings > 0 ? NAME_BAD_MEASUREMENT : outcome;
}

void NAME_init(NAME_t *c) {
  memset(c, 0, sizeof *c);
  NAME_qp_prepare(&c->qp);
#if OFFSET_FREE
  NAME_targets_prepare(&c->targets);
#endif
  for (int j = CONSTANT_AT; j < PARAMETERS; j++) c->qp.theta[j] = 1;
  copy(c->min, model_min, CHANNELS);
  copy(c->max, model_max, CHANNELS);
  follow_limits(c);
  NAME_reset(c, NULL, NULL);
}

int NAME_reset(NAME_t *c, const real *input, const real *state) {
  if (!is_reference(state, NULL, input)) return NAME_REFUSED;
  /* The arguments may point into the controller, as NAME_estimate's result does. */
  real guess[STATES];
  if (state) copy(guess, state, STATES);
  NAME_qp_forget(&c->qp);
#if OFFSET_FREE
  NAME_targets_forget(&c->targets);
#endif
#if PREVIEW
  NAME_clear_schedule(c);
#endif
  copy(c->reference, model_resting, REFERENCES);
  c->reference_has_changed = 1;
  copy(c->last, input ? input : model_first_input, INPUTS);
  copy(c->u, c->last, INPUTS);
  project(c, c->u, c->last);
  c->age = HORIZON;
  restart_observer(c, c->last, state ? guess : NULL);
  clear(c->disturbance, DISTURBANCES);
  return 0;
}

int NAME_skip(NAME_t *c, long samples) {
  if (samples < 0) return NAME_REFUSED;
#if PREVIEW
  advance_schedule(c, samples);
#endif
  for (long k = 0; k < samples && k < HORIZON + DELAY; k++) {
#if ESTIMATES
    predict_filter(c);
#endif
    fall_back(c);
    send_command(c);
  }
  if (samples <= HORIZON + DELAY) return 0;
  NAME_qp_forget(&c->qp);
  restart_observer(c, c->u, NULL);
  return 0;
}
#if DISTURBED

int NAME_set_disturbance(NAME_t *c, const real *disturbance) {
  if (!disturbance || !all_finite(disturbance, DISTURBANCES)) return NAME_REFUSED;
  copy(c->disturbance, disturbance, DISTURBANCES);
  return 0;
}
#endif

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

const real *NAME_estimate(const NAME_t *c) { return c->estimate; }

const real *NAME_safe_input(const NAME_t *c) { return c->safe_input; }

long NAME_iterations(const NAME_t *c) { return c->qp.iterations; }

long NAME_polish_steps(const NAME_t *c) { return c->qp.polish_steps; }

const char *NAME_status_name(int status) {
  static const char names[][16] = {"solved", "infeasible", "iteration-limit", "time-limit", "bad-measurement", "inaccurate"};
  return status >= NAME_SOLVED && status <= NAME_INACCURATE ? names[status] : "unknown";
}
