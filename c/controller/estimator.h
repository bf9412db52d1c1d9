/* A steady-state filter for the state and the offsets. A reading that is missing is bridged by prediction. */
static void restart_filter(NAME_t *c, const real *guess) {
  copy(c->estimate, guess ? guess : model_resting, STATES);
  clear(c->estimate + STATES, OFFSETS);
  c->has_started = KALMAN && guess;
}

/* A sample has gone by. */
static void predict_filter(NAME_t *c) {
  if (c->samples_unseen < HORIZON) c->samples_unseen++;
  if (!c->has_sent || !c->has_started) return;
  advance_state(c, c->estimate, c->acting, c->acting_disturbance);
  if (!all_finite(c->estimate, STATES + OFFSETS)) restart_filter(c, NULL);
}

static inline int is_present(real reading) { return ABS(reading) < ABSURD; }
#if KALMAN

/* Solves S x = innovation, in place, over the readings that are present. S is positive definite: no pivoting. */
static void weigh_present_readings(NAME_t *c, const real *measurement, real *innovation) {
  memcpy(c->elimination, innovation_covariance, sizeof c->elimination);
  for (int pivot = 0; pivot < MEASUREMENTS; pivot++) {
    for (int i = 0; i < MEASUREMENTS; i++) {
      if (i == pivot || !is_present(measurement[i]) || !is_present(measurement[pivot])) continue;
      const real share = c->elimination[i][pivot] / c->elimination[pivot][pivot];
      for (int j = pivot; j < MEASUREMENTS; j++) c->elimination[i][j] -= share * c->elimination[pivot][j];
      innovation[i] -= share * innovation[pivot];
    }
  }
  for (int i = 0; i < MEASUREMENTS; i++) {
    if (is_present(measurement[i])) innovation[i] /= c->elimination[i][i];
  }
}

/* Takes the plant to be at rest at its first reading. A missing one counts as what was expected. */
static void start_filter(NAME_t *c, const real *measurement, const real *expected) {
  real known[MEASUREMENTS + INPUTS + DISTURBANCES + 1];
  for (int i = 0; i < MEASUREMENTS; i++) known[i] = is_present(measurement[i]) ? measurement[i] : expected[i];
  copy(known + MEASUREMENTS, c->acting, INPUTS);
  copy(known + MEASUREMENTS + INPUTS, c->disturbance, DISTURBANCES);
  known[MEASUREMENTS + INPUTS + DISTURBANCES] = 1;
  clear(c->estimate, STATES + OFFSETS);
  add_product(c->estimate, estimator_start, STATES + OFFSETS, MEASUREMENTS + INPUTS + DISTURBANCES + 1, known);
  c->has_started = 1;
}

static void correct_filter(NAME_t *c, const real *measurement) {
  real expected[MEASUREMENTS], innovation[MEASUREMENTS];
  if (c->missing_readings == MEASUREMENTS) return;
  copy(expected, model_output_offset, MEASUREMENTS);
  add_product(expected, sensors, MEASUREMENTS, STATES + OFFSETS, c->estimate);
  for (int i = 0; i < MEASUREMENTS; i++) innovation[i] = is_present(measurement[i]) ? measurement[i] - expected[i] : 0;
  if (!c->has_started) {
    start_filter(c, measurement, expected);
  } else if (c->missing_readings == 0) {
    add_product(c->estimate, filter_gain, STATES + OFFSETS, MEASUREMENTS, innovation);
  } else {
    weigh_present_readings(c, measurement, innovation);
    add_product(c->estimate, cross_covariance, STATES + OFFSETS, MEASUREMENTS, innovation);
  }
}
#else

/* The state is measured, so only the offsets are filtered. */
static void correct_filter(NAME_t *c, const real *measurement) {
  real innovation[STATES];
  if (c->missing_readings > 0) return;
  for (int i = 0; i < STATES; i++) innovation[i] = measurement[i] - c->estimate[i];
  if (c->has_started) add_product(c->estimate, filter_gain, STATES + OFFSETS, STATES, innovation);
  copy(c->estimate, measurement, STATES);
  c->has_started = 1;
}
#endif
