/*
 * The Riccati recursion in square-root form, on rows over [u; z]. It eliminates the dynamics stage by stage, so it
 * forms no power of A, and its orthogonal steps do not care how the columns are scaled.
 */
static void start_riccati(solver *s) {
  s->least_share = 1;
  clear(s->R, WIDTH * WIDTH);
}

static real own_share(const solver *s, int column) {
  const real own = s->R[column * WIDTH + column];
  real others = 0;
  for (int i = 0; i < column; i++) others += s->R[i * WIDTH + column] * s->R[i * WIDTH + column];
  return own == 0 ? 0 : others == 0 ? 1 : own / SQRT(others + own * own);
}

/* Back substitution in R[u; z] = w. Gives whether the cost determines every variable. */
static int solve_for_variables(solver *s, int variables, real *policy) {
  int is_determined = 1;
  for (int i = variables - 1; i >= 0; i--) {
    const real *row = s->R + i * WIDTH, share = own_share(s, i), inverse = 1 / row[i];
    real *own = policy + i * WIDTH;
    if (share <= LEAST_OWN_SHARE) is_determined = 0;
    if (share < s->least_share) s->least_share = share;
    scale_row(own, -inverse, row, WIDTH);
    for (int j = 0; j < INPUT_PLACES; j++) own[j] = j == i ? inverse : 0;
    for (int j = i + 1; j < variables; j++) add_row(own, -inverse * row[j], policy + j * WIDTH, WIDTH);
  }
  return is_determined;
}

/*
 * The first `count` unreduced rows and any kept cost are the stage's. Writes the rows [T K] of the policy, where
 * u = Tw + Kz turns that and the cost to go into |w|^2/2.
 */
static int eliminate(solver *s, int count, const real *next, int variables, real *policy) {
  const int joining = s->is_cost_kept ? WIDTH : 0;
  for (int i = 0; i < CARRIED; i++) {
    const real *root = s->R + (INPUT_PLACES + i) * (WIDTH + 1);
    if (CARRIED > MOST_DENSE_STATES && *root == 0) continue;
    weigh_rows(s->unreduced + count++ * WIDTH, root, CARRIED - i, next + i * WIDTH, WIDTH, WIDTH);
  }
  if (joining > 0) copy(s->unreduced + count * WIDTH, s->kept_cost, WIDTH * WIDTH);
  reduce(s->unreduced, count + joining, joining, WIDTH, s->R);
  return solve_for_variables(s, variables, policy);
}
