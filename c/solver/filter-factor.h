/*
 * M_AA in time and memory linear in the horizon. If w were white noise, M would be the covariance of the rows, so its
 * Cholesky factor in stage order is a square-root Kalman filter that measures each member exactly. A solve is that
 * filter's pass forwards and its smoother's pass back. Stages before a change keep their factors.
 */
enum { ABSENT, MEMBER, GUESSED };

static void set_standing(solver *s, int row, int standing) {
  s->standing[row] = (signed char)standing;
  if (stage_of[row] < s->factored_stages) s->factored_stages = stage_of[row];
}

static int stages_in_use(const solver *s) {
  const int end = members_end(s);
  return end > 0 ? stage_of[end - 1] + 1 : 0;
}

/* start + the sum of x[i] y[i] over a stage's columns, in order. */
static inline real sum_of_products(real start, const real *x, const real *y) {
  for (int i = 0; i < STAGE_COLUMNS; i++) start += x[i] * y[i];
  return start;
}

/* One line of a stage, whose entries lie four apart, times the root. */
static void times_root(const solver *s, const real *line, real *restrict result) {
  for (int j = 0; j < STAGE_WIDTH; j += 4) {
    lanes sum = all(0);
    for (int i = 0; i < STAGE_COLUMNS; i++) sum = plus(sum, times(all(line[4 * i]), load(s->root[i] + j)));
    store(result + j, sum);
  }
}

/* Takes a member out of the covariance, unless it was a guess and proves dependent. */
static int measure(solver *s, int k, int row) {
  real f[STAGE_WIDTH];
  times_root(s, line_of(&F, k, row), f);
  const real pivot = sum_of_products(compliance_of(row), f, f);
  if (s->standing[row] == GUESSED && !(pivot > LEAST_FILTER_PIVOT)) return 0;
  s->standing[row] = MEMBER;
  s->pivots[row] = larger(pivot, TINY_PIVOT);
  /* Potter's update, for a measurement whose noise has the compliance as its variance. */
  const real share = compliance_of(row) > 0 ? 1 / (1 + SQRT(compliance_of(row) / s->pivots[row])) : 1;
  for (int i = 0; i < STAGE_COLUMNS; i++) {
    s->gains[row][i] = sum_of_products(0, s->root[i], f) / s->pivots[row];
    add_scaled(s->root[i], -s->gains[row][i] * share, f, STAGE_WIDTH);
  }
  return 1;
}

/* Modified Gram-Schmidt on the advanced root's rows leaves a square, triangular root for stage k. */
static void triangulate(solver *s, int k) {
  for (int i = 0; i < CARRIED; i++) {
    const real squared = sum_of_products(0, s->advanced[i], s->advanced[i]), length = SQRT(squared);
    const real inverse = squared > TINY_SQUARE ? 1 / length : 0;
    s->roots[k][i][i] = length;
    for (int below = i + 1; below < CARRIED; below++) {
      const real share = inverse * sum_of_products(0, s->advanced[below], s->advanced[i]);
      s->roots[k][below][i] = share;
      add_scaled(s->advanced[below], -share * inverse, s->advanced[i], STAGE_WIDTH);
    }
  }
}

/* Measures a stage's members and moves the covariance on. Gives a guessed row that proves dependent, or -1. */
static int factor_stage(solver *s, int k) {
  memset(s->root, 0, sizeof s->root);
  for (int i = 0; i < CARRIED; i++) copy(s->root[i], s->roots[k][i], CARRIED);
  for (int i = CARRIED_ROOM; i < STAGE_WIDTH; i++) s->root[i][i] = 1;
  for (int row = row_start[k]; row < row_start[k + 1]; row++) {
    if (s->standing[row] != ABSENT && !measure(s, k, row)) return row;
  }
  for (int i = 0; i < CARRIED; i++) times_root(s, row_in(carried_lines(&F, k), STAGE_WIDTH, i), s->advanced[i]);
  triangulate(s, k + 1);
  return -1;
}

static void factor_remove(solver *s, int position) {
  set_standing(s, s->members[position], ABSENT);
  forget_member(s, position);
}

/* After a run of factor_admit, removes a row that turned out dependent and gives it, until there is none: -1. */
static int factor_prune(solver *s) {
  for (const int stages = stages_in_use(s); s->factored_stages < stages; s->factored_stages++) {
    const int refused = factor_stage(s, s->factored_stages);
    for (int position = 0; refused >= 0 && position < s->size; position++) {
      if (s->members[position] != refused) continue;
      factor_remove(s, position);
      return refused;
    }
  }
  return -1;
}

/* Replaces each member's value by its innovation over its pivot. */
static void filter(const solver *s, int stages, real *by_row) {
  real xi[STAGE_WIDTH] = {0};
  for (int k = 0; k < stages; k++) {
    for (int j = CARRIED_ROOM; j < STAGE_WIDTH; j += 4) store(xi + j, all(0));
    for (int row = row_start[k]; row < row_start[k + 1]; row++) {
      if (s->standing[row] == ABSENT) continue;
      const real *line = line_of(&F, k, row);
      real innovation = by_row[row];
      for (int i = 0; i < STAGE_COLUMNS; i++) innovation -= line[4 * i] * xi[i];
      add_scaled(xi, innovation, s->gains[row], STAGE_WIDTH);
      by_row[row] = innovation / s->pivots[row];
    }
    carry_forward(&F, k, xi);
  }
}

/* The transpose of the filter's recursion, which turns its results into multipliers. */
static void smooth(const solver *s, int stages, real *by_row) {
  real xi[STAGE_WIDTH] = {0};
  for (int k = stages - 1; k >= 0; k--) {
    carry_back(&F, k, xi);
    for (int row = row_start[k + 1] - 1; row >= row_start[k]; row--) {
      if (s->standing[row] == ABSENT) continue;
      const real *line = line_of(&F, k, row);
      const real multiplier = -sum_of_products(-by_row[row], s->gains[row], xi);
      for (int i = 0; i < STAGE_COLUMNS; i++) xi[i] += line[4 * i] * multiplier;
      by_row[row] = multiplier;
    }
  }
}

/* Solves M_AA result = given. */
static void factor_solve(solver *s, real *given, real *result) {
  factor_prune(s);
  const int stages = stages_in_use(s);
  for (int i = 0; i < s->size; i++) s->spare[s->members[i]] = given[i];
  filter(s, stages, s->spare);
  smooth(s, stages, s->spare);
  for (int i = 0; i < s->size; i++) result[i] = s->spare[s->members[i]];
}

/* Adds a row that is known to be independent. The filter finds its pivot again. */
static void factor_append(solver *s, int row, real pivot) {
  (void)pivot;
  s->members[s->size++] = (NAME_index)row;
  set_standing(s, row, MEMBER);
}

static int factor_admit(solver *s, int row) {
  s->members[s->size++] = (NAME_index)row;
  set_standing(s, row, GUESSED);
  return 1;
}

static void factor_clear(solver *s) {
  while (s->size > 0) set_standing(s, s->members[--s->size], ABSENT);
}
