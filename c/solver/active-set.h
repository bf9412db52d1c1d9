/* Each row is free with mu = 0, on a limit, or broken with |mu| equal to its slope. */

/* Sets a row's state. A row on a limit keeps its multiplier, and the caller keeps the factor in step. */
static void mark(solver *s, int row, int state) {
  s->broken_count += (state == ABOVE || state == BELOW) - (s->state[row] == ABOVE || s->state[row] == BELOW);
  s->state[row] = (signed char)state;
  s->floor[row] = state == FREE ? s->lower[row] : state == ABOVE ? s->upper[row] : -ENDLESS;
  s->ceiling[row] = state == FREE ? s->upper[row] : state == BELOW ? s->lower[row] : ENDLESS;
  if (!is_on_limit(state)) s->mu[row] = state == FREE ? 0 : state == ABOVE ? s->slope[row] : -s->slope[row];
  if (state != FREE && row >= s->row_end) s->row_end = row + 1;
}

/* The ends of the range that the multiplier of a row on a limit may take. An equality's may have either sign. */
static inline real least_multiplier(const solver *s, int row) {
  return s->state[row] > 0 && s->lower[row] < s->upper[row] ? 0 : -s->slope[row];
}

static inline real most_multiplier(const solver *s, int row) {
  return s->state[row] < 0 && s->lower[row] < s->upper[row] ? 0 : s->slope[row];
}

/* Takes a row off its limit, because its multiplier has risen or fallen to the end of its range. */
static void release(solver *s, int row, int rising) {
  const real end = rising ? most_multiplier(s, row) : least_multiplier(s, row);
  mark(s, row, end == 0 ? FREE : rising ? ABOVE : BELOW);
}

static void release_member(solver *s, int position, int rising) {
  release(s, s->members[position], rising);
  factor_remove(s, position);
}

/* Lets a row's value stray this much farther, until the next refresh. */
static void widen(solver *s, int row, real margin) {
  s->floor[row] -= margin;
  s->ceiling[row] += margin;
  s->widened = 1;
}

static inline int allows(const solver *s, int row, int state) {
  return state == FREE || (is_finite(limit_of(s, row, state)) && (is_on_limit(state) || s->slope[row] < ENDLESS));
}

/* Follows a change of limits or slopes. A row whose state no longer exists is set free. */
static void refresh(solver *s) {
  for (int position = s->size - 1; position >= 0; position--) {
    const int row = s->members[position];
    if (!allows(s, row, s->state[row])) factor_remove(s, position);
  }
  copy(s->floor, s->lower, ROWS);
  copy(s->ceiling, s->upper, ROWS);
  for (int row = 0; row < ROWS; row++) {
    if (s->state[row] != FREE) mark(s, row, allows(s, row, s->state[row]) ? s->state[row] : FREE);
  }
  s->widened = 0;
}

static inline void narrow(solver *s) {
  if (s->widened) refresh(s);
}

/* Takes on the guessed states, with as few changes to the factor as it can. Dependent rows are set free. */
static void adopt(solver *s, const signed char *guess, int guess_end) {
  for (int position = s->size - 1; position >= 0; position--) {
    const int row = s->members[position];
    if (row < guess_end && is_on_limit(guess[row]) && allows(s, row, guess[row])) continue;
    factor_remove(s, position);
    mark(s, row, FREE);
  }
  const int end = guess_end > s->row_end ? guess_end : s->row_end;
  /* The second bound only tells the compiler what it cannot see. */
  for (int row = 0; row < end && row < ROW_ROOM; row++) {
    int wanted = row < guess_end ? guess[row] : FREE;
    if (wanted == s->state[row]) continue;
    if (!allows(s, row, wanted)) wanted = FREE;
    if (is_on_limit(wanted) && !is_on_limit(s->state[row]) && !factor_admit(s, row)) wanted = FREE;
    mark(s, row, wanted);
  }
  for (int row = factor_prune(s); row >= 0; row = factor_prune(s)) mark(s, row, FREE);
  while (s->row_end > 0 && s->state[s->row_end - 1] == FREE) s->row_end--;
}

static void clear_set(solver *s) {
  if (s->row_end == 0) return;
  factor_clear(s);
  for (int row = 0; row < s->row_end; row++) {
    if (s->state[row] != FREE) mark(s, row, FREE);
  }
  s->row_end = 0;
}
