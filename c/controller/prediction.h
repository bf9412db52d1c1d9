/* Rolls the model along a plan, from the state that the last step worked from. */
void NAME_predict(NAME_t *c, const real *plan, real *states, real *outputs) {
  real x[STATES];
  copy(x, ESTIMATE(c), STATES);
  rewind_prediction(c);
#if DELAYED
  /* The step has sent its command, so the oldest that was pending now acts, and the newest is the plan's first. */
  for (int k = 0; k < DELAY; k++) roll_on(c, x, k > 0 ? c->pending[k - 1] : c->acting, k - DELAY);
#endif
  for (int k = 0; k <= HORIZON; k++) {
    const real *u = plan + (k < HORIZON ? k : HORIZON - 1) * INPUTS;
    look_ahead(c, OF_DISTURBANCES, k);
    if (outputs) outputs_of(c, outputs + k * OUTPUTS, x, u, DISTURBANCE_AHEAD(c), ESTIMATE(c) + STATES, c->past_ahead);
    if (states) copy(states + k * STATES, x, STATES);
    roll_on(c, x, u, k);
  }
}
