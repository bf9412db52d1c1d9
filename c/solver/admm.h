/*
 * Over-relaxed ADMM in the metric K, with W = gamma K and HH' = M inverse(I + WM):
 *
 *     v = v0 - HH'W(v0 - y + u);   a = 2 alpha v + (1 - 2 alpha) y + u;   y = prox(a);   u = a - y
 */
static void minimise_cost(solver *s) {
  for (int row = 0; row < ROW_ROOM; row++) s->spare[row] = W[row] * (s->v0[row] - s->y[row] + s->u[row]);
  backward(s, &H, s->spare, ROWS, s->d);
  forward(s, &H, s->d, VARIABLES, s->v0, s->v, ROWS);
}

static void follow_slopes(solver *s) {
  for (int row = 0; row < ROWS; row++) s->reach[row] = s->slope[row] / W[row];
#if LIVE_SQUARED
  for (int row = 0; row < ROWS; row++) shrink[row] = 1 / (1 + compliance_of(row) * W[row]);
#endif
}

/*
 * The prox of a soft limit moves a towards [lower, upper] by at most `reach`, the slope over W. That of a squared one
 * goes only the share `shrink` of the way, 1/(1 + cW).
 */
static void relax_and_project(solver *s, real rho) {
  for (int row = 0; row < ROW_ROOM; row++) {
    const real a = rho * s->v[row] + (1 - rho) * s->y[row] + s->u[row];
    s->u[row] = clamp(a - clamp(a, s->lower[row], s->upper[row]), -s->reach[row], s->reach[row]);
#if SQUARED
    s->u[row] *= shrink[row];
#endif
    s->y[row] = a - s->u[row];
  }
}

/* Starts at the candidate point, with those of its multipliers that have the right sign. */
static void start_from(solver *s) {
  clear(s->u, ROW_ROOM);
  for (int row = 0; row < s->row_end; row++) {
    const real mu = s->mu[row];
    if (mu > 0 ? most_multiplier(s, row) > 0 : least_multiplier(s, row) < 0) s->u[row] = mu / W[row];
  }
#if SQUARED
  add_yields(s, 1);
#endif
  copy(s->y, s->v, ROW_ROOM);
  relax_and_project(s, 1);
}

/* Starts at the unconstrained optimum, brought within the limits, with no multipliers. */
static void start_cold(solver *s) {
  clear(s->u, ROW_ROOM);
  copy(s->v, s->v0, ROW_ROOM);
  copy(s->y, s->v0, ROW_ROOM);
  relax_and_project(s, 1);
}

static int iterate(solver *s, long count) {
  for (long iteration = 0; iteration < count; iteration++) {
    const int limit = spend(s, &s->iterations);
    if (limit != UNFINISHED) return limit;
    minimise_cost(s);
    relax_and_project(s, 2 * ALPHA);
  }
  return UNFINISHED;
}

/* The w of the iteration's first half, which obeys the dynamics exactly. */
static void recover(solver *s) {
  minimise_cost(s);
  for (int row = 0; row < ROW_ROOM; row++) s->spare[row] = W[row] * (s->v[row] - s->y[row] + s->u[row]);
  backward(s, &F, s->spare, ROWS, s->w);
}

/* Reads each row's state from mu = Wu, which the prox keeps within its range. */
static void hand_over(solver *s) {
  int end = ROWS;
  while (end > 0 && s->u[end - 1] == 0) end--;
  for (int row = 0; row < end; row++) {
    const int side = (s->u[row] > 0) - (s->u[row] < 0);
    s->guess[row] = (signed char)(ABS(s->u[row]) < s->reach[row] ? side : 2 * side);
  }
  adopt(s, s->guess, end);
  for (int row = 0; row < end; row++) {
    if (is_on_limit(s->state[row])) s->mu[row] = W[row] * s->u[row];
  }
}
