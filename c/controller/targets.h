/* The steady state that achieves a reference, from [reference; disturbances; offsets; 1; conserved quantities]. */
#if ADJUSTABLE
#include "controller/steady/rest.h"
#include "controller/steady/preferences.h"
#include "controller/steady/stage.h"

/* Works the problem out again for a changed plant or weights. False if the inputs cannot then hold the outputs. */
static int follow_design(NAME_t *c) {
  const design_t design = {
    {STEP_ROWS(c, 0), ROW_STRIDE},
    {SENSOR_ROWS(c), ROW_STRIDE},
    {NAME_qp_weight(&c->qp, 0), STATES},
    {NAME_qp_weight(&c->qp, 1), OUTPUTS},
    {NAME_qp_weight(&c->qp, 2), INPUTS},
  };
  return fill_steady_stage(&design, c->steady_work, NAME_targets_stage_matrix(&c->targets), STEADY_COLUMNS) &&
         NAME_targets_refactor(&c->targets) == 0;
}

static int weighs_outputs(NAME_t *c) {
  const view_t weight = {NAME_qp_weight(&c->qp, 1), OUTPUTS};
  return has_diagonal(weight, OUTPUTS);
}
#endif

/* Takes from the plan's theta what is the same for every slot. */
static void begin_targets(NAME_t *c) {
  copy(c->targets.theta + REFERENCES, c->qp.theta + DISTURBANCES_AT, DISTURBANCES + OFFSETS);
  c->targets.theta[REFERENCES + DISTURBANCES + OFFSETS] = 1;
#if CONSERVES
  clear(c->targets.theta + CONSERVED_AT, CONSERVED);
  add_product(c->targets.theta + CONSERVED_AT, conserved, CONSERVED, PARAMETERS, c->qp.theta);
#endif
}
#if MISSES > 0

/*
 * A plant that is nearer its reference than any steady state within the limits must not be driven away on purpose, so
 * the aim moves towards the reference as far as the plant now is. At rest it is never nearer, and the aim is the target.
 */
static void hold_ground(real *answer) {
  const real *shift = answer + REFERENCES, *miss = shift + STATES + OUTPUTS;
  real missed = 0, ahead = 0;
  for (int k = 0; k < MISSES; k++, miss += 2) {
    missed += miss[0] * miss[0];
    ahead -= miss[0] * miss[1];
  }
  if (!(ahead > 0)) return;
  const real share = ahead < missed ? ahead / missed : 1;
  for (int i = 0; i < STATES + OUTPUTS; i++) answer[i] += share * shift[i];
}
#endif

static int solve_target(NAME_t *c) {
  copy(c->targets.theta, REFERENCE_AHEAD(c), REFERENCES);
  copy(c->targets.theta + REFERENCES, DISTURBANCE_AHEAD(c), DISTURBANCES);
  const int outcome = NAME_targets_solve(&c->targets);
#if MISSES > 0
  hold_ground(c->targets.answer);
#endif
  /* Where no steady state is within the limits, the one that breaks them least is the right target. */
  return outcome == NAME_INFEASIBLE ? NAME_SOLVED : outcome;
}
