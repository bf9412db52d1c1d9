/* Where a filter on the outputs begins: with the plant taken to be at rest. */
enum { KNOWN = MEASUREMENTS + INPUTS + DISTURBANCES + 1 };

/* `known` is [y; u; d; 1], and has y already. */
static void find_rest(const NAME_t *c, real *known, real *resting) {
  copy(known + MEASUREMENTS, c->acting, INPUTS);
  copy(known + MEASUREMENTS + INPUTS, c->disturbance, DISTURBANCES);
  known[KNOWN - 1] = 1;
  clear(resting, ESTIMATED);
  add_product(resting, estimator_start, ESTIMATED, KNOWN, known);
}

/* From the first readings. A missing one counts as what was expected, and leaves a wide doubt for others to mend. */
static void start_from_readings(NAME_t *c) {
  real known[KNOWN];
  for (int i = 0; i < MEASUREMENTS; i++) known[i] = c->taken[i] ? c->last_reading[i] : c->filter.expected[i];
  find_rest(c, known, c->filter.estimate);
#if DOUBTS
  if (c->taken_count < MEASUREMENTS) unsettle_filter(c, &c->filter);
  if (c->filter.is_settled) return;
  if (!c->filter.is_capped) widen_covariance(&c->filter, ROUGH_START_DOUBT);
  expect_filter(c, &c->filter);
  correct_filter(c, &c->filter, c->taken);
#endif
}
#if TAKES_OVER

/* A state that was handed over with its input comes without offsets. If some would hold it at rest, it takes those. */
static void infer_offsets(NAME_t *c) {
  kalman_filter *f = &c->filter;
  const real allowed = SIGNIFICANT * SIGNIFICANT;
  real known[KNOWN], resting[ESTIMATED];
  for (int i = 0; i < MEASUREMENTS; i++) {
    const int is_offset = c->taken[i] && f->surprises[i] * f->surprises[i] > allowed * steady_variances[i];
    known[i] = is_offset ? c->last_reading[i] : f->expected[i];
  }
  find_rest(c, known, resting);
  for (int i = 0; i < STATES; i++) {
    const real state = f->estimate[i], miss = resting[i] - state;
    if (miss * miss > allowed * steady_variances[MEASUREMENTS + i] + HANDOVER_ROUNDING * state * state) return;
  }
  copy(f->estimate + STATES, resting + STATES, OFFSETS);
  expect_filter(c, f);
}
#endif
