/*
 * minimise |w|^2/2 + sum of slope * distance(v, [lower, upper]),  where v = v0 + Fw and v0 = G theta.
 *
 * FF' is M, with rows scaled so that its diagonal is 1. A hard limit has an infinite slope.
 * A squared soft limit costs distance^2/2c instead. It is a hard limit on v - c mu, which adds its compliance c to M's
 * diagonal.
 */

/* The limit that a row in this state sits on or has broken. */
static inline real limit_of(const solver *s, int row, int state) { return state > 0 ? s->upper[row] : s->lower[row]; }

#if LIVE_SQUARED
#define compliance_of(row) (s->compliance[row])
#else
static inline real compliance_of(int row) {
#if SQUARED
  return compliance[row];
#else
  (void)row;
  return 0;
#endif
}
#endif

static inline int is_hard(const solver *s, int row) { return s->slope[row] == ENDLESS && compliance_of(row) == 0; }

static inline int may_give_way(const solver *s, int row) { return give[row] > 0 && is_hard(s, row); }

static int can_relax(const solver *s) {
  for (int row = 0; row < ROWS; row++) {
    if (may_give_way(s, row)) return 1;
  }
  return 0;
}
#if SQUARED

/* The largest slope of a squared soft limit that is broken by `size` more than at v0. */
static real steepest_square(const solver *s, real size) {
  real steepest = 0;
  for (int row = 0; row < ROWS; row++) {
    if (compliance_of(row) == 0) continue;
    const real outside = larger(0, larger(s->lower[row] - s->v0[row], s->v0[row] - s->upper[row]));
    steepest = larger(steepest, (outside + size) / compliance_of(row));
  }
  return steepest;
}
#endif

/* Turns the hard rows that may give way into soft ones, so steep that their violation is minimised first. */
static void relax(solver *s) {
  real violation = 0, nearest = ENDLESS, steepest = 0;
  for (int row = 0; row < ROWS; row++) {
    if (s->slope[row] < ENDLESS) steepest = larger(steepest, s->slope[row]);
    if (!is_hard(s, row)) continue;
    const real below = s->lower[row] - s->v0[row], above = s->v0[row] - s->upper[row];
    violation = larger(violation, larger(below, above) * (give[row] > 0 ? give[row] : 1));
    /* However small the violation, mending it may take an input all the way to a limit. */
    const real farthest = larger(is_finite(below) ? ABS(below) : 0, is_finite(above) ? ABS(above) : 0);
    if (give[row] == 0 && farthest > 0) nearest = smaller(nearest, farthest);
  }
  const real size = nearest < ENDLESS ? larger(violation, nearest) : violation;
#if SQUARED
  steepest = larger(steepest, steepest_square(s, size));
#endif
  const real penalty = clamp(OVER_SOFT * steepest, OVER_COST * size, MOST_OVER_COST * size);
  for (int row = 0; row < ROWS; row++) {
    if (may_give_way(s, row)) s->slope[row] = penalty * give[row];
  }
  s->relaxed = 1;
}

static void restore_slopes(solver *s) {
  for (int row = 0; row < ROWS; row++) s->slope[row] = stated_slope[row];
  s->relaxed = 0;
}
