/* What the controller knows of the plant: from measurements to the state at which the next command will arrive. */

/* [state; offsets]. */
#if ESTIMATES
#define ESTIMATE(c) (c)->filter.estimate
#else
#define ESTIMATE(c) (c)->estimate
#endif

/* Forgets the plant, but not what is known of the sensors. */
static void restart_observer(NAME_t *c, const real *guess, int is_with_input) {
  copy(c->acting, c->last, INPUTS);
#if ESTIMATES
  restart_estimator(c, guess, is_with_input);
#else
  (void)guess, (void)is_with_input;
  clear(c->estimate, STATES);
#endif
#if DELAYED
  reset_delay_line(c);
#endif
#if HAS_HISTORY
  fill_history(c->past, c->acting, c->disturbance);
#endif
  c->has_sent = 0;
}

static void reset_observer(NAME_t *c, const real *guess, int is_with_input) {
  restart_observer(c, guess, is_with_input);
#if ESTIMATES
  reset_sensors(c);
  reset_watch(c);
#else
  reset_frozen(c);
#endif
  memset(c->faults, NAME_SENSOR_OK, sizeof c->faults);
}

/* Before the first sample, the plant is taken to have always had the input and the disturbances that it has now. */
static void pass_sample(NAME_t *c) {
  (void)c;
#if ESTIMATES
  pass_sensors(c);
  if (c->has_sent) predict_estimator(c);
#if ADJUSTABLE
  begin_sample(c);
#endif
#endif
#if HAS_HISTORY
  if (c->has_sent) push_history(c->past, c->acting, c->acting_disturbance);
  else fill_history(c->past, c->acting, c->disturbance);
#endif
}

/* Takes in a measurement, and says whether there is a state to solve from. */
static int observe(NAME_t *c, const real *measurement) {
  pass_sample(c);
#if ESTIMATES
  correct_estimator(c, measurement);
  return c->has_started && !is_lost(c) && (c->missing_readings == 0 || KALMAN);
#else
  c->missing_readings = 0;
  for (int i = 0; i < STATES; i++) {
    c->faults[i] = is_finite(measurement[i]) ? (c->is_frozen[i] ? NAME_SENSOR_DISAGREES : NAME_SENSOR_OK) : NAME_SENSOR_MISSING;
    if (is_finite(measurement[i])) c->estimate[i] = measurement[i];
    else c->missing_readings++;
  }
  return c->missing_readings == 0;
#endif
}

/* A sample goes by with no measurement. */
static void miss_sample(NAME_t *c) {
  pass_sample(c);
#if ESTIMATES
  miss_estimator(c);
#endif
}
#if PREDICTS

static void rewind_prediction(NAME_t *c) {
  copy(c->past_ahead, c->past, HISTORY + TAPS);
  rewind_schedule(c, OF_DISTURBANCES);
}

/* Moves the state at the head of x, and the history ahead, across this step after the command's arrival. */
static void roll_on(NAME_t *c, real *x, const real *u, int step) {
  look_ahead(c, OF_DISTURBANCES, step);
  advance_state(c, step > 0 ? step : 0, x, u, DISTURBANCE_AHEAD(c), ESTIMATE(c) + STATES, c->past_ahead);
#if HAS_HISTORY
  push_history(c->past_ahead, u, DISTURBANCE_AHEAD(c));
#endif
}
#endif

/* Writes the offsets, and the state and the history at the sample at which the next command will arrive. */
static void write_observation(NAME_t *c) {
  copy(c->qp.theta, ESTIMATE(c), STATES);
  copy(c->qp.theta + DISTURBANCES_AT + DISTURBANCES, ESTIMATE(c) + STATES, OFFSETS);
#if DELAYED
  rewind_prediction(c);
  for (int k = 0; k < DELAY; k++) roll_on(c, c->qp.theta, c->pending[k], k - DELAY);
#endif
#if HAS_HISTORY
  write_history(c->qp.theta, DELAY > 0 ? c->past_ahead : c->past);
#endif
}

/* The command leaves for the plant. */
static void send_command(NAME_t *c) {
#if DELAYED
  exchange_command(c);
#else
  copy(c->acting, c->u, INPUTS);
#endif
  copy(c->acting_disturbance, c->disturbance, DISTURBANCES);
  c->has_sent = 1;
}

/* Before a step sends its command, so with the input that has just acted. */
static void watch_states(NAME_t *c) {
#if ESTIMATES
  (void)c;
#else
  if (c->missing_readings == 0 && --c->until_look == 0) look_for_frozen(c);
#endif
}
