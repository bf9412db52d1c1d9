/* The rows of a target's answer that tell how the limits keep it from its reference. `cost` has the residuals. */

/* Adds to the rows at `to` the change in x and y, at `from`, that would take the first residuals to 0. */
static void make_good(const real *cost, int stride, int residuals, const real *from, real *to) {
  for (int i = 0; i < STATES + OUTPUTS; i++, from += stride, to += stride) {
    for (int k = 0; k < residuals; k++) {
      const real share = -from[k];
      for (int j = 0; j < STEADY_COLUMNS; j++) to[j] = added(to[j], share * cost[k * stride + j]);
    }
  }
}
#if MISSES > 0

/* Writes a residual at `to`, and below it `slope` times the present state's distance from the target's. */
static void write_miss(const real *residual, int stride, const real *state, real *to, const real *slope) {
  real *lead = to + stride;
  copy(to, residual, STEADY_COLUMNS);
  for (int i = 0; i < STATES; i++) {
    lead[STEADY_COLUMNS - STATES + i] += slope[i];
    for (int j = 0; j < STEADY_COLUMNS; j++) lead[j] -= slope[i] * state[i * stride + j];
  }
}
#endif
