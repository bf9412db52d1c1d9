/*
 * The norms of F's rows, from a square root of the covariance that [u; z] would have if w were white noise. The root
 * gains a column for each variable, and is merged into a triangle only when it is twice as wide as one. Until then it
 * is the map from w itself.
 */
static void start_spread(solver *s) {
  s->spread_columns = 0;
  memset(s->spread_roots, 0, sizeof s->spread_roots);
}

/* A row over [u; z], times the root. */
static void times_spread(const solver *s, real *target, const real *row) {
  weigh_rows(target, row, WIDTH, s->spread_roots[s->spread_side], SPREAD_STRIDE, padded(s->spread_columns));
}
#if STAGEWISE

/* The factoring's triangle is free by now. */
static void merge(solver *s) {
  real *root = s->spread_roots[s->spread_side] + INPUT_PLACES * SPREAD_STRIDE;
  for (int column = 0; column < s->spread_columns; column++) {
    for (int i = 0; i < CARRIED; i++) s->unreduced[column * CARRIED + i] = root[i * SPREAD_STRIDE + column];
  }
  reduce(s->unreduced, s->spread_columns, 0, CARRIED, s->R);
  start_spread(s);
  for (int i = 0; i < CARRIED; i++) {
    for (int j = 0; j <= i; j++) root[i * SPREAD_STRIDE + j] = s->R[j * CARRIED + i];
  }
  s->spread_columns = CARRIED;
}
#endif

static void enter_stage(solver *s, const real *policy, int variables) {
#if STAGEWISE
  if (s->spread_columns + variables > SPREAD_STRIDE) merge(s);
#endif
  real *root = s->spread_roots[s->spread_side];
  const int old = s->spread_columns;
  s->spread_columns += variables;
  for (int i = 0; i < variables; i++, policy += WIDTH) {
    weigh_rows(root + i * SPREAD_STRIDE, policy + INPUT_PLACES, CARRIED, root + INPUT_PLACES * SPREAD_STRIDE,
               SPREAD_STRIDE, padded(old));
    copy(root + i * SPREAD_STRIDE + old, policy, variables);
  }
}

/* What a row's norm would be if none of its terms cancelled. */
static real size_in_spread(const solver *s, const real *row) {
  const real *root = s->spread_roots[s->spread_side];
  real squared = 0;
  for (int j = 0; j < WIDTH; j++, root += SPREAD_STRIDE) {
    if (row[j] != 0) squared += row[j] * row[j] * dot_row(root, root, s->spread_columns);
  }
  return SQRT(squared);
}

static void leave_stage(solver *s, const real *next) {
  real *root = s->spread_roots[1 - s->spread_side] + INPUT_PLACES * SPREAD_STRIDE;
  for (int i = 0; i < CARRIED; i++) times_spread(s, root + i * SPREAD_STRIDE, next + i * WIDTH);
  s->spread_side = 1 - s->spread_side;
}
