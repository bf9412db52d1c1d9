/* y += matrix * x, for a matrix stored row after row. */
static void add_product(real *y, const real *matrix, int rows, int columns, const real *x) {
  for (int i = 0; i < rows; i++, matrix += columns) {
    real sum = 0;
    for (int j = 0; j < columns; j++) sum += matrix[j] * x[j];
    y[i] += sum;
  }
}
#if PREDICTS

/* The model's own step, x = Ax + Bu + Ed + drift, plus what the estimated offsets add. */
static void advance_state(const NAME_t *c, real *x, const real *u, const real *d) {
  real next[STATES];
  copy(next, model_drift, STATES);
  add_product(next, model_A, STATES, STATES, x);
  add_product(next, model_B, STATES, INPUTS, u);
  add_product(next, model_E, STATES, DISTURBANCES, d);
  add_product(next, offset_on_state, STATES, OFFSETS, c->estimate + STATES);
  copy(x, next, STATES);
}
#endif
