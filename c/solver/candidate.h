/* The point that an active set stands for, and the optimality conditions at that point. */

/* Leaves in `correction` the members' multipliers that hold them on their limits. */
static void aim(solver *s) {
  const real *pushed = s->v0;
  if (s->broken_count > 0) {
    for (int row = 0; row < s->row_end; row++) s->scattered[row] = is_on_limit(s->state[row]) ? 0 : s->mu[row];
    backward(s, &F, s->scattered, s->row_end, s->w);
    clear(s->scattered, s->row_end);
    forward(s, &F, s->w, variables_before[s->row_end], s->v0, s->v, s->row_end);
    pushed = s->v;
  }
  for (int i = 0; i < s->size; i++) {
    const int row = s->members[i];
    s->residual[i] = pushed[row] - limit_of(s, row, s->state[row]);
  }
  factor_solve(s, s->residual, s->correction);
}
#if SQUARED

/* Adds to v, with this sign, what each squared soft limit yields: c mu. */
static void add_yields(solver *s, real sign) {
  for (int row = 0; row < s->row_end; row++) s->v[row] += sign * compliance_of(row) * s->mu[row];
}
#endif

/* v = v0 + Fw - c mu. False if w has overflowed. */
static int evaluate(solver *s) {
  const int variable_end = variables_before[s->row_end];
  s->length = SQRT(squared_norm(s->w, variable_end));
  forward(s, &F, s->w, variable_end, s->v0, s->v, ROWS);
#if SQUARED
  add_yields(s, -1);
#endif
  return s->length < ENDLESS;
}

/* How far a row may be from where its state says. */
static inline real leeway(const solver *s) { return smaller(s->tolerance * s->length, s->most_miss); }

/* Also leaves each member's distance from its limit in `residual`. */
static int members_are_on_limits(solver *s) {
  const real allowed = leeway(s);
  int within = 0;
  for (int i = 0; i < s->size; i++) {
    const int row = s->members[i];
    s->residual[i] = s->v[row] - limit_of(s, row, s->state[row]);
    real terms = ABS(s->v[row]);
#if SQUARED
    terms += ABS(compliance_of(row) * s->mu[row]);
#endif
    within += ABS(s->residual[i]) <= allowed + 4 * EPSILON * terms;
  }
  return within == s->size;
}

/* Sets w = -F' mu, and v from it. False if w has overflowed. */
static int form_point(solver *s) {
  backward(s, &F, s->mu, s->row_end, s->w);
  return evaluate(s);
}

/* Refines until the members sit on their limits. False if rounding never lets them. */
static int settle(solver *s) {
  for (int pass = 0; !members_are_on_limits(s); pass++) {
    if (pass == MOST_REFINEMENTS) return 0;
    factor_solve(s, s->residual, s->correction);
    for (int i = 0; i < s->size; i++) {
      s->scattered[s->members[i]] = s->correction[i];
      s->mu[s->members[i]] += s->correction[i];
    }
    /* Correcting w, not forming it again, keeps the rounding of large multipliers out of the rows. */
    backward(s, &F, s->scattered, s->row_end, s->spare);
    add_scaled(s->w, 1, s->spare, VARIABLES);
    clear(s->scattered, s->row_end);
    if (!evaluate(s)) return 0;
  }
  return 1;
}

/* How far the tolerance lets a multiplier be out of its range, or w be from the optimum. */
static inline real slack(const solver *s) { return s->tolerance * s->length; }

/* How many rows disagree with their states. */
static int wrong_count(const solver *s) {
  int count = 0;
  for (int row = 0; row < ROWS; row++) count += (s->v[row] < s->floor[row]) + (s->v[row] > s->ceiling[row]);
  return count;
}

/* The position of the member whose multiplier lies farthest outside its range, by more than `allowed`; or -1. */
static int wrong_multiplier(const solver *s, real allowed) {
  int worst = -1;
  real farthest = allowed;
  for (int i = 0; i < s->size; i++) {
    const int row = s->members[i];
    const real mu = s->mu[row], outside = mu > 0 ? mu - most_multiplier(s, row) : least_multiplier(s, row) - mu;
    if (outside <= farthest) continue;
    farthest = outside;
    worst = i;
  }
  return worst;
}

/* The side of the limit that a wrong row has crossed. */
static inline int side_of(const solver *s, int row) {
  if (s->state[row] != FREE) return s->state[row] > 0 ? AT_UPPER : AT_LOWER;
  return s->v[row] > s->upper[row] ? AT_UPPER : AT_LOWER;
}

static inline real violation_of(const solver *s, int row) { return ABS(s->v[row] - limit_of(s, row, side_of(s, row))); }

static real allowance_of(const solver *s, int row) {
  const real limit = ABS(limit_of(s, row, side_of(s, row))), relative = leeway(s);
  const real capped = limit > 0 ? smaller(relative, OF_LIMIT / STRICT * s->tolerance * limit) : relative;
  return capped + 4 * EPSILON * (limit + ABS(s->v0[row]));
}

/* The worst row if it is too wrong for `settle` to mend, so that settling would be wasted; otherwise -1. */
static int plainly_wrong_row(const solver *s) {
  const real excess = largest_excess(s->v, s->floor, s->ceiling);
  if (excess <= PLAINLY * s->length) return -1;
  const int worst = find_excess(s->v, s->floor, s->ceiling, excess);
  return violation_of(s, worst) > allowance_of(s, worst) ? worst : -1;
}

/* The row whose value disagrees most with its state, or -1. Each pass that finds only rounding settles a row. */
static int wrong_row(solver *s) {
  for (;;) {
    const real excess = largest_excess(s->v, s->floor, s->ceiling);
    if (excess == 0) return -1;
    const int worst = find_excess(s->v, s->floor, s->ceiling, excess);
    const real allowed = allowance_of(s, worst);
    if (!(violation_of(s, worst) <= allowed)) return worst;
    widen(s, worst, 2 * allowed);
  }
}

/*
 * Multipliers far larger than w cancel in -F' mu, and their rounding moves w along the directions that no member pins.
 * Forming w a second time, from multipliers rounded otherwise, shows how far.
 */
static int survives_rounding(solver *s) {
  if (s->broken_count == 0 && pins_every_variable(s)) return 1;
  const real allowed = MOST_DRIFT * s->length;
  if (100 * EPSILON * SQRT(squared_norm(s->mu, s->row_end)) <= allowed) return 1;
  copy(s->d, s->w, VARIABLE_ROOM);
  for (int i = 0; i < s->size; i++) s->mu[s->members[i]] *= 1 + 16 * EPSILON;
  if (!form_point(s) || !settle(s)) return 0;
  for (int j = 0; j < VARIABLES; j++) {
    if (ABS(s->d[j] - s->w[j]) > allowed) return 0;
  }
  return 1;
}

/* After a solve with the hard limits relaxed: whether they are broken by so little that they count as met. */
static int meets_hard_limits(const solver *s) {
  for (int row = 0; row < s->row_end; row++) {
    if (s->state[row] == FREE || is_on_limit(s->state[row]) || stated_slope[row] < ENDLESS) continue;
    const real limit = ABS(limit_of(s, row, s->state[row]));
    const real size = smaller(s->length / give[row], limit > 0 ? limit : ENDLESS);
    if (violation_of(s, row) > smaller(FEASIBLE * size, s->most_miss) + 32 * EPSILON * magnitude_of(s, row)) return 0;
  }
  return 1;
}
