/* From multipliers within their ranges to the exact optimum, by dual active-set steps. */

/* Moves the multipliers to those that hold the members on their limits, and releases each that blocks the way. */
static int descend(solver *s) {
  real *way = s->correction;
  do {
    aim(s);
    for (int i = 0; i < s->size; i++) way[i] -= s->mu[s->members[i]];
    move_members(s, way, longest_move(s, way, 1, 1, 0));
    if (s->blocker < 0) return UNFINISHED;
    release_member(s, s->blocker, way[s->blocker] > 0);
  } while (spend(s, &s->polish_steps) == UNFINISHED);
  backward(s, &F, s->mu, s->row_end, s->w);
  return NAME_ITERATION_LIMIT;
}

/* Gives the members the multipliers that hold them on their limits, and finds the one farthest out of its range. */
static int hold_members(solver *s) {
  aim(s);
  for (int i = 0; i < s->size; i++) s->mu[s->members[i]] = s->correction[i];
  return wrong_multiplier(s, 0);
}

/* Whether the set as it stands gives the optimum. */
static int confirm(solver *s) {
  s->stray = hold_members(s);
  if (s->stray >= 0 || !form_point(s)) return 0;
  if (!members_are_on_limits(s)) {
    if (plainly_wrong_row(s) >= 0 || !settle(s) || wrong_multiplier(s, slack(s)) >= 0) return 0;
  }
  return wrong_row(s) < 0 && survives_rounding(s);
}

/* After a confirm that failed: releases members until every multiplier is in its range, and forms that point. */
static int shed(solver *s) {
  if (s->stray < 0) return UNFINISHED;
  int limit = UNFINISHED;
  while (s->stray >= 0 && limit == UNFINISHED) {
    release_member(s, s->stray, s->mu[s->members[s->stray]] > 0);
    s->stray = hold_members(s);
    limit = spend(s, &s->polish_steps);
  }
  form_point(s);
  return limit;
}

/* ADMM finds many rows at once, but only roughly. So it pays where the set lacks far more rows than it holds. */
static int is_near(const solver *s) { return wrong_count(s) <= FEW_WRONG + 2L * (s->size + s->broken_count); }

/* From a point that has just been formed. Gives up after about this many steps. */
static int finish_polish(solver *s, long steps) {
  const long last_step = s->polish_steps + steps;
  for (int checks = 0; checks < MOST_CHECKS && s->length < ENDLESS; checks++) {
    int outcome = UNFINISHED, row = checks == 0 ? plainly_wrong_row(s) : -1;
    if (row < 0) {
      if (!settle(s)) return NAME_INACCURATE;
      const int position = wrong_multiplier(s, slack(s));
      if (position >= 0) {
        release_member(s, position, s->mu[s->members[position]] > 0);
        outcome = descend(s);
      } else {
        row = wrong_row(s);
        if (row < 0) return survives_rounding(s) ? NAME_SOLVED : NAME_INACCURATE;
      }
    }
    while (row >= 0 && outcome == UNFINISHED) {
      outcome = s->polish_steps < last_step ? enter(s, row) : NAME_INACCURATE;
      if (outcome == UNFINISHED) row = wrong_row(s);
    }
    if (outcome != UNFINISHED) return outcome;
    /* Only a point formed afresh from the multipliers is called solved. */
    form_point(s);
  }
  return NAME_INACCURATE;
}

/* From multipliers that are within their ranges. */
static int polish(solver *s) {
  narrow(s);
  const int outcome = descend(s);
  if (outcome != UNFINISHED) return outcome;
  form_point(s);
  return finish_polish(s, (long)STEPS_PER_ROW * ROWS + SPARE_STEPS);
}
