/*
 * The covariance of the estimate's error, for any pattern of readings. It is held as a square root and only ever turned
 * by reflections, so it stays positive in any precision. While it is the steady one, nothing here runs.
 *
 * Each row of `root` gives one error as a sum of independent unit noises:
 *
 *                 before   readings' noise   process noise
 *     readings [    CL        sqrt(R)              0       ]
 *     estimate [     L           0                 0       ]
 */
enum { ROOT_ROWS = MEASUREMENTS + ESTIMATED, ROOT_WIDTH = ROOT_ROWS + ESTIMATED };

static void settle_covariance(kalman_filter *f) {
  f->is_settled = 1;
  f->is_capped = 0;
  copy(f->variances, steady_variances, MEASUREMENTS);
}

static void read_column(const kalman_filter *f, real *column, int j) {
  for (int i = 0; i < ESTIMATED; i++) column[i] = f->root[MEASUREMENTS + i][j];
}

/* Fills the readings' rows from L, for the sensors as they are, or all but free of noise and with no offsets. */
static void load_readings(const NAME_t *c, kalman_filter *f, int is_sharpened) {
  const real share = is_sharpened ? SHARPENED_NOISE : 1;
  real column[ESTIMATED], seen[MEASUREMENTS];
  (void)c;
  for (int j = 0; j < ESTIMATED; j++) {
    read_column(f, column, j);
    if (is_sharpened) clear(column + STATES, OFFSETS);
#if KALMAN
    pass_error(seen, SENSOR_ROWS(c), OUTPUTS, column, column + STATES);
#else
    copy(seen, column, STATES);
#endif
    for (int i = 0; i < MEASUREMENTS; i++) f->root[i][j] = seen[i];
  }
  for (int i = 0; i < MEASUREMENTS; i++) {
    for (int j = 0; j < MEASUREMENTS; j++) f->root[i][ESTIMATED + j] = share * noise_root[i * MEASUREMENTS + j];
  }
}

/* Turns columns `from` to `to` so that all of one row in them lies in `pivot`. Rows `first` to `end` follow. */
static void reflect(kalman_filter *f, int row, int pivot, int from, int to, int first, int end) {
  real *mirror = f->root[row], squared = 0;
  for (int j = from; j < to; j++) squared += mirror[j] * mirror[j];
  const real length = squared < LEAST_VARIANCE ? 0 : mirror[pivot] > 0 ? -SQRT(squared) : SQRT(squared);
  mirror[pivot] -= length;
  for (int other = first; other < end && length != 0; other++) {
    if (other == row) continue;
    real sum = 0;
    for (int j = from; j < to; j++) sum += f->root[other][j] * mirror[j];
    const real share = sum / (length * mirror[pivot]);
    for (int j = from; j < to; j++) f->root[other][j] += share * mirror[j];
  }
  for (int j = from; j < to; j++) mirror[j] = j == pivot ? length : 0;
}

/* Shrinks whole columns, which keeps the directions in which the doubt lies. */
static void cap_doubt(kalman_filter *f) {
  f->is_capped = 0;
  for (int j = 0; j < ESTIMATED; j++) {
    real share = 1;
    for (int row = MEASUREMENTS + j; row < ROOT_ROWS; row++) {
      const real most = MOST_DOUBT * SQRT(steady_variances[row]), entry = ABS(f->root[row][j]);
      if (most > 0 && share * entry > most) share = most / entry;
    }
    if (share < 1) f->is_capped = 1;
    for (int row = MEASUREMENTS + j; row < ROOT_ROWS && share < 1; row++) f->root[row][j] *= share;
  }
}

static real variance_of(const kalman_filter *f, int row) {
  real variance = 0;
  for (int j = 0; j < ROOT_ROWS; j++) variance += f->root[row][j] * f->root[row][j];
  return variance;
}

/* Leaves the steady covariance. */
static void unsettle_covariance(const NAME_t *c, kalman_filter *f) {
  f->is_settled = 0;
  for (int i = 0; i < ESTIMATED; i++) {
    for (int j = 0; j < ROOT_WIDTH; j++) f->root[MEASUREMENTS + i][j] = j < ESTIMATED ? steady_root[i * ESTIMATED + j] : 0;
  }
  load_readings(c, f, 0);
}

/* L becomes the triangular root of [AL, sqrt(Q)]. */
static void predict_covariance(const NAME_t *c, kalman_filter *f) {
  real column[ESTIMATED], next[STATES];
  (void)c;
  for (int j = 0; j < ROOT_ROWS; j++) {
    read_column(f, column, j);
    pass_error(next, STEP_ROWS(c, ACTED), STATES, column, column + STATES);
    for (int i = 0; i < STATES; i++) f->root[MEASUREMENTS + i][j] = next[i];
  }
  for (int i = 0; i < ESTIMATED; i++) copy(f->root[MEASUREMENTS + i] + ROOT_ROWS, process_root + i * ESTIMATED, ESTIMATED);
  for (int i = 0; i < ESTIMATED; i++) reflect(f, MEASUREMENTS + i, i, i, ROOT_WIDTH, MEASUREMENTS + i + 1, ROOT_ROWS);
  cap_doubt(f);
}

/* Finds the readings' variances before a measurement, and notices when all is steady again. */
static void expect_covariance(const NAME_t *c, kalman_filter *f, int may_settle) {
  int is_steady = may_settle;
  load_readings(c, f, 0);
  for (int i = 0; i < ROOT_ROWS; i++) {
    const real variance = variance_of(f, i);
    if (i < MEASUREMENTS) f->variances[i] = variance;
    if (!(ABS(variance - steady_variances[i]) <= SETTLED * steady_variances[i])) is_steady = 0;
  }
  if (is_steady) settle_covariance(f);
}

/* Takes in the surprises of the readings that are `taken`, or of all, one at a time. They are used up. */
static void correct_covariance(kalman_filter *f, const char *taken) {
  for (int i = 0; i < MEASUREMENTS; i++) {
    if (taken && !taken[i]) continue;
    const int pivot = ESTIMATED + i;
    reflect(f, i, pivot, 0, ROOT_ROWS, i + 1, ROOT_ROWS);
    if (f->root[i][pivot] == 0) continue;
    const real noise = f->surprises[i] / f->root[i][pivot];
    for (int row = i + 1; row < ROOT_ROWS; row++) {
      if (row < MEASUREMENTS) f->surprises[row] -= f->root[row][pivot] * noise;
      else f->estimate[row - MEASUREMENTS] += f->root[row][pivot] * noise;
      f->root[row][pivot] = 0;
    }
  }
}
#if KALMAN

static void widen_covariance(kalman_filter *f, real factor) {
  for (int row = MEASUREMENTS; row < ROOT_ROWS; row++) {
    for (int j = 0; j < ROOT_WIDTH; j++) f->root[row][j] *= factor;
  }
}

/*
 * Whether a dead sensor's reading is in too much doubt, and in a way that the living ones do not see. An offset between
 * two sensors does not count, or no sensor could stand in for another.
 */
static int has_unseen_doubt(const NAME_t *c, kalman_filter *f, const char *dead) {
  int is_too_large = 0;
  load_readings(c, f, 1);
  for (int i = 0; i < MEASUREMENTS; i++) {
    if (dead[i]) continue;
    reflect(f, i, ESTIMATED + i, 0, ROOT_ROWS, 0, MEASUREMENTS);
    for (int row = 0; row < MEASUREMENTS; row++) f->root[row][ESTIMATED + i] = 0;
  }
  for (int i = 0; i < MEASUREMENTS; i++) {
    if (dead[i] && variance_of(f, i) > most_variances[i]) is_too_large = 1;
  }
  load_readings(c, f, 0);
  return is_too_large;
}
#endif
