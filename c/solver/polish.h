/* From multipliers within their ranges to the exact optimum, by dual active-set steps. */

/* Whether the set as it stands gives the optimum. */
static int confirm(solver *s) {
  aim(s);
  for (int i = 0; i < s->size; i++) s->mu[s->members[i]] = s->correction[i];
  return form_point(s) && settle(s) && wrong_row(s) < 0 && wrong_multiplier(s) < 0 && survives_rounding(s);
}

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

static int polish_for(solver *s, long steps) {
  const long last_step = s->polish_steps + steps;
  narrow(s);
  int outcome = descend(s);
  for (int checks = 0; outcome == UNFINISHED; checks++) {
    /* Only a point formed afresh from the multipliers is called solved. */
    if (!form_point(s) || checks == MOST_CHECKS) return NAME_INACCURATE;
    int row = checks == 0 ? plainly_wrong_row(s) : -1;
    if (row < 0) {
      if (!settle(s)) return NAME_INACCURATE;
      const int position = wrong_multiplier(s);
      if (position >= 0) {
        release_member(s, position, s->mu[s->members[position]] > 0);
        outcome = descend(s);
        continue;
      }
      row = wrong_row(s);
      if (row < 0) return survives_rounding(s) ? NAME_SOLVED : NAME_INACCURATE;
    }
    while (row >= 0 && outcome == UNFINISHED) {
      outcome = s->polish_steps < last_step ? enter(s, row) : NAME_INACCURATE;
      if (outcome == UNFINISHED) row = wrong_row(s);
    }
  }
  return outcome;
}

static int polish(solver *s) { return polish_for(s, (long)STEPS_PER_ROW * ROWS + SPARE_STEPS); }
#if LIVE

/* The same with no help from ADMM, from the multipliers of a confirm that failed. */
static int polish_alone(solver *s, long steps) {
  for (int i = 0; i < s->size; i++) {
    const int row = s->members[i];
    s->mu[row] = is_finite(s->mu[row]) ? clamp(s->mu[row], least_multiplier(s, row), most_multiplier(s, row)) : 0;
  }
  return polish_for(s, steps);
}
#endif
