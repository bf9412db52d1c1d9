/* The model's own equations, plus what the estimated offsets add. */

/* y = Cx + outputOffset. */
static void outputs_of_state(const NAME_t *c, real *y, const real *x) {
  (void)c;
  copy(y, model_output_offset, OUTPUTS);
  add_product(y, model_C, OUTPUTS, STATES, x);
}
#if PREDICTS

static void advance_state(const NAME_t *c, real *x, const real *u, const real *d, const real *offsets, const real *past) {
  real next[STATES];
  (void)c;
  copy(next, model_drift, STATES);
  add_product(next, model_A, STATES, STATES, x);
  add_product(next, model_B, STATES, INPUTS, u);
  add_product(next, model_E, STATES, DISTURBANCES, d);
  add_product(next, offset_on_state, STATES, OFFSETS, offsets);
  add_product(next, tap_on_state, STATES, TAPS, past + HISTORY);
  copy(x, next, STATES);
}

static void outputs_of(const NAME_t *c, real *y, const real *x, const real *u, const real *d, const real *offsets, const real *past) {
  outputs_of_state(c, y, x);
  add_product(y, offset_on_output, OUTPUTS, OUTPUT_OFFSETS, offsets);
  add_product(y, model_D, OUTPUTS, FED_INPUTS, u);
  add_product(y, model_F, OUTPUTS, FED_DISTURBANCES, d);
  add_product(y, tap_on_output, OUTPUTS, TAPS, past + HISTORY);
}
#endif
#if DOUBTS

/* What an error in [state; offsets] makes of the state after a sample. */
static void next_error(const NAME_t *c, real *next, const real *error) {
  (void)c;
  clear(next, STATES);
  add_product(next, model_A, STATES, STATES, error);
  add_product(next, offset_on_state, STATES, OFFSETS, error + STATES);
}

/* How the same error shows in the readings. */
static void readings_of_error(const NAME_t *c, real *seen, const real *error) {
  (void)c;
#if KALMAN
  clear(seen, OUTPUTS);
  add_product(seen, model_C, OUTPUTS, STATES, error);
  add_product(seen, offset_on_output, OUTPUTS, OFFSETS, error + STATES);
#else
  copy(seen, error, STATES);
#endif
}
#endif
