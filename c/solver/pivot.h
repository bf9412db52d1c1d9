/* One step of the dual active-set method: a wrong row's multiplier moves until the row sits on its limit. */

/* The ratio test: how far, up to `most`, the members' multipliers can go along sense * direction. Sets `blocker`. */
static real longest_move(solver *s, const real *direction, real sense, real most, real negligible) {
  real longest = most;
  int blocker = -1;
  for (int i = 0; i < s->size; i++) {
    const int row = s->members[i];
    const real rate = sense * direction[i], travel = longest * rate;
    const real rise = most_multiplier(s, row) - s->mu[row], fall = least_multiplier(s, row) - s->mu[row];
    if (!(travel > rise || travel < fall) || ABS(rate) <= negligible) continue;
    const real room = (rate > 0 ? rise : fall) / rate;
    if (room > longest) continue;
    longest = room > 0 ? room : 0;
    blocker = i;
  }
  s->blocker = blocker;
  return longest;
}

static void move_members(solver *s, const real *direction, real step) {
  for (int i = 0; i < s->size; i++) s->mu[s->members[i]] += step * direction[i];
}

/* d -= F'(scattered - shares), with the shares on the members' rows. Gives |d|^2. */
static real subtract_members(solver *s, const real *shares) {
  for (int i = 0; i < s->size; i++) s->scattered[s->members[i]] = -shares[i];
  backward(s, &F, s->scattered, s->row_end, s->spare);
  add_scaled(s->d, 1, s->spare, VARIABLES);
  clear(s->scattered, s->row_end);
  return squared_norm(s->d, variables_before[s->row_end]);
}

/* What squared soft limits add to |d|^2 in the pivot. */
static inline real yielding(const solver *s, int row) {
  real sum = compliance_of(row);
  for (int i = 0; SQUARED && i < s->size; i++) sum += compliance_of(s->members[i]) * s->p[i] * s->p[i];
  return sum;
}

/* Finds p and d, and gives the rate at which the row's multiplier moves it, or 0 if it depends on the members. */
static real project_row(solver *s, int row) {
  overlaps(s, row, s->residual);
  factor_solve(s, s->residual, s->p);
  real spread = 1;
  for (int i = 0; i < s->size; i++) spread += ABS(s->p[i]);
  s->spread = spread;
  if (leaves_no_room_for(s, row)) return 0;
  clear(s->d, VARIABLE_ROOM);
  s->scattered[row] = 1;
  real pivot = subtract_members(s, s->p) + yielding(s, row);
  const real noise = DEPENDENT * DEPENDENT * spread * spread;
  if (pivot > noise && pivot < CLEARLY_INDEPENDENT * CLEARLY_INDEPENDENT * spread * spread) {
    /* So short a remainder may be the error of p, which projecting once more removes. */
    forward(s, &F, s->d, variables_before[s->row_end], s->scattered, s->spare, s->row_end);
    for (int i = 0; i < s->size; i++) s->residual[i] = -s->spare[s->members[i]];
#if SQUARED
    for (int i = 0; i < s->size; i++) s->residual[i] -= compliance_of(s->members[i]) * s->p[i];
#endif
    factor_solve(s, s->residual, s->correction);
    for (int i = 0; i < s->size; i++) s->p[i] += s->correction[i];
    pivot = subtract_members(s, s->correction) + yielding(s, row);
  }
  return pivot > noise ? pivot : 0;
}

/* Whether a dependent row's violation is no more than the members' rounding, passed on to it. */
static int is_rounding(const solver *s, int row, real violation, int is_endless) {
  if (violation > s->most_miss + 32 * EPSILON * magnitude_of(s, row)) return 0;
  if (!is_endless && violation > FEASIBLE * s->spread * s->length) return 0;
  real magnitude = magnitude_of(s, row) + s->spread * s->length;
  for (int i = 0; i < s->size; i++) magnitude += ABS(s->p[i]) * magnitude_of(s, s->members[i]);
  return violation <= 32 * EPSILON * magnitude + (is_endless ? FEASIBLE * s->length : 0);
}

/* The dual grows without end. Where the rows at fault can always be met together, that is rounding. */
static int certify(const solver *s, int row) {
  int is_genuine = FIRM_ROWS_MAY_CONFLICT || may_give_way(s, row);
  for (int i = 0; i < s->size; i++) {
    if (ABS(s->p[i]) > DEPENDENT * s->spread && may_give_way(s, s->members[i])) is_genuine = 1;
  }
  return is_genuine ? NAME_INFEASIBLE : NAME_INACCURATE;
}

static int abandon(solver *s, int row, int state, int outcome) {
  mark(s, row, state);
  return outcome;
}

static int enter(solver *s, int row) {
  const int side = side_of(s, row), before = s->state[row];
  /* A free row's multiplier grows away from zero; a broken row's shrinks back towards it. */
  const int rising = (side > 0) == (before == FREE);
  const real sense = rising ? 1 : -1;
  real violation = violation_of(s, row);
  mark(s, row, side);
  for (int first = 1; spend(s, &s->polish_steps) == UNFINISHED; first = 0) {
    const real pivot = project_row(s, row);
    const real own = rising ? most_multiplier(s, row) - s->mu[row] : s->mu[row] - least_multiplier(s, row);
    const real full = pivot > 0 ? violation / pivot : ENDLESS;
    const real step = longest_move(s, s->p, -sense, smaller(own, full), pivot > 0 ? 0 : DEPENDENT * s->spread);
    if (step == ENDLESS && first && !members_are_on_limits(s)) {
      /* Many steps let w drift off the members, and the drift must not be taken for a conflict. */
      mark(s, row, before);
      return settle(s) ? UNFINISHED : NAME_INACCURATE;
    }
    if (pivot == 0 && first && is_rounding(s, row, violation, step == ENDLESS)) {
      mark(s, row, before);
      widen(s, row, 2 * violation);
      return UNFINISHED;
    }
    if (step == ENDLESS) return abandon(s, row, before, certify(s, row));
    if (!(step >= 0)) return abandon(s, row, before, NAME_INACCURATE);
    move_members(s, s->p, -sense * step);
    s->mu[row] += sense * step;
    if (pivot > 0) add_scaled(s->w, sense * step, s->d, VARIABLES);
    violation = larger(0, violation - step * pivot);
    if (s->blocker >= 0) {
      release_member(s, s->blocker, sense * s->p[s->blocker] < 0);
      continue;
    }
    if (own < full) release(s, row, rising);
    else factor_append(s, row, pivot);
    return evaluate(s) ? UNFINISHED : NAME_INACCURATE;
  }
  return abandon(s, row, before, NAME_ITERATION_LIMIT);
}
