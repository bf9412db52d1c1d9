/*
 * minimise |w|^2/2 + sum of slope * distance(v, [lower, upper]),  where v = v0 + Fw and v0 = G theta.
 *
 * FF' is M, with rows scaled so that its diagonal is 1. A hard limit has an infinite slope.
 */

/* A row's state, whose sign is that of its multiplier. */
enum { BELOW = -2, AT_LOWER = -1, FREE = 0, AT_UPPER = 1, ABOVE = 2 };
/* Beside the statuses: a phase is over, and the solve goes on. */
enum { UNFINISHED = -1 };

static inline int is_on_limit(int state) { return state == AT_LOWER || state == AT_UPPER; }

/* The limit that a row in this state sits on or has broken. */
static inline real limit_of(const solver *s, int row, int state) { return state > 0 ? s->upper[row] : s->lower[row]; }

/* Takes one iteration or polish step, unless the sample has had all that it may. */
static inline int may_spend(solver *s, long *count) {
  if (s->iterations + s->polish_steps >= s->most_steps) return 0;
  ++*count;
  return 1;
}

/* w = -F' mu. */
static void form_w(solver *s, const real *mu, int row_end) {
  clear(s->w, VARIABLE_ROOM);
  backward(&F, mu, row_end, s->w);
}

/* Turns the hard rows that may give way into soft ones, so steep that their violation is minimised first. */
static void relax(solver *s) {
  real violation = 0, nearest = ENDLESS, steepest = 0;
  for (int row = 0; row < ROWS; row++) {
    if (s->slope[row] < ENDLESS) {
      steepest = larger(steepest, s->slope[row]);
      continue;
    }
    const real below = s->lower[row] - s->v0[row], above = s->v0[row] - s->upper[row];
    violation = larger(violation, larger(below, above) * (give[row] > 0 ? give[row] : 1));
    /* However small the violation, mending it may take an input all the way to a limit. */
    const real farthest = larger(is_finite(below) ? ABS(below) : 0, is_finite(above) ? ABS(above) : 0);
    if (give[row] == 0 && farthest > 0) nearest = smaller(nearest, farthest);
  }
  const real size = nearest < ENDLESS ? larger(violation, nearest) : violation;
  const real penalty = clamp(OVER_SOFT * steepest, OVER_COST * size, MOST_OVER_COST * size);
  for (int row = 0; row < ROWS; row++) {
    if (give[row] > 0 && s->slope[row] == ENDLESS) s->slope[row] = penalty * give[row];
    s->reach[row] = s->slope[row] / W[row];
  }
  s->slopes_are_stale = 1;
}
