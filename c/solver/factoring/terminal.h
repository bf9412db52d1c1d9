/* The terminal weight `lqr`, for the last stage's plant with the inputs that are on their way as further states. */

/* Some rows of a step or sensor matrix, with its taps on the states that they read. */
static void spread_taps(real *target, const real *matrix, int count) {
  for (int i = 0; i < count; i++, target += ORDER, matrix += STEP_COLUMNS) {
    clear(target, ORDER);
    copy(target, matrix, STEP_ROWS);
    for (int tap = 0; tap < TAP_COUNT; tap++) {
      if (tap_state[tap] >= 0) target[tap_state[tap]] = matrix[STEP_COLUMNS - TAP_COUNT + tap];
    }
  }
}

static void write_terminal_plant(const solver *s, const lqr *q) {
  const real *step = s->values + step_start(s, STAGES);
  clear(q->A, SQUARE);
  clear(q->B, OBLONG);
  spread_taps(q->A, step, STEP_ROWS);
  for (int i = 0; i < STEP_ROWS; i++) copy(q->B + i * PLACES, step + i * STEP_COLUMNS + STEP_ROWS, PLACES);
  for (int lane = 0; lane < LANE_COUNT; lane++) q->B[(STEP_ROWS + lane) * PLACES + lane_input[lane]] = 1;
  for (int i = STEP_ROWS + LANE_COUNT; i < ORDER; i++) q->A[i * ORDER + i - LANE_COUNT] = 1;
}

/* Finds the weight and its root. False if there is none. */
static int follow_lqr(solver *s, const real *state, const real *output, const real *input, int weight) {
  enum { SEEN = SENSOR_ROWS * ORDER };
  const lqr q = lqr_in(s);
  real *C = q.curvature + PLACES * PLACES, *weighted = C + SEEN, *transposed = weighted + SEEN;
  write_terminal_plant(s, &q);
  spread_taps(C, s->values + SENSORS_AT, SENSOR_ROWS);
  multiply(weighted, output, SENSOR_ROWS, C, SENSOR_ROWS, SENSOR_ROWS, ORDER);
  transpose(transposed, C, ORDER, SENSOR_ROWS);
  multiply(q.Q, transposed, SENSOR_ROWS, weighted, ORDER, SENSOR_ROWS, ORDER);
  for (int i = 0; i < STEP_ROWS; i++) add_row(q.Q + i * ORDER, 1, state + i * STEP_ROWS, STEP_ROWS);
  symmetrise(q.Q, ORDER);
  copy(q.R, input, PLACES * PLACES);
  symmetrise(q.R, PLACES);
  if (!(solve_lqr(&q) <= STALLED)) return 0;
  find_root(s, weight, q.P);
  return 1;
}
