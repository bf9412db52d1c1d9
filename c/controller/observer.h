/* What the controller knows of the plant: from measurements to the state at which the next command will arrive. */
static void restart_observer(NAME_t *c, const real *input, const real *guess) {
  copy(c->acting, input, INPUTS);
#if ESTIMATES
  restart_filter(c, guess);
#else
  (void)guess;
  clear(c->estimate, STATES);
#endif
#if DELAYED
  for (int k = 0; k < DELAY; k++) copy(c->pending[k], input, INPUTS);
#endif
  c->has_sent = 0;
  c->samples_unseen = 0;
}

/* Prediction alone is trusted for as long as a plan would have lasted. */
static int is_blind(const NAME_t *c) { return c->samples_unseen >= HORIZON; }

/* Takes in a measurement, and says whether there is a state to solve from. */
static int observe(NAME_t *c, const real *measurement) {
  c->missing_readings = 0;
#if ESTIMATES
  predict_filter(c);
  for (int i = 0; i < MEASUREMENTS; i++) c->missing_readings += !is_present(measurement[i]);
  correct_filter(c, measurement);
  if (c->missing_readings < MEASUREMENTS) c->samples_unseen = 0;
#else
  for (int i = 0; i < STATES; i++) {
    if (is_finite(measurement[i])) c->estimate[i] = measurement[i];
    else c->missing_readings++;
  }
#endif
  return KALMAN ? c->has_started && !is_blind(c) : c->missing_readings == 0;
}

static void write_observation(NAME_t *c) {
  copy(c->qp.theta, c->estimate, STATES);
  copy(c->qp.theta + DISTURBANCES_AT, c->disturbance, DISTURBANCES);
  copy(c->qp.theta + DISTURBANCES_AT + DISTURBANCES, c->estimate + STATES, OFFSETS);
#if DELAYED
  for (int k = 0; k < DELAY; k++) advance_state(c, c->qp.theta, c->pending[k], c->disturbance);
#endif
}

/* The command leaves for the plant. */
static void send_command(NAME_t *c) {
#if DELAYED
  copy(c->acting, c->pending[0], INPUTS);
  for (int k = 1; k < DELAY; k++) copy(c->pending[k - 1], c->pending[k], INPUTS);
  copy(c->pending[DELAY - 1], c->u, INPUTS);
#else
  copy(c->acting, c->u, INPUTS);
#endif
  copy(c->acting_disturbance, c->disturbance, DISTURBANCES);
  c->has_sent = 1;
}
