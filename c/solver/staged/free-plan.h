/*
 * The rows and the answer when no limit binds, in time linear in the horizon. The gains turn the cost into |w - f|^2/2
 * and a constant, so f is minus its gradient at w = 0: one sweep forwards for the residuals, and one back.
 */
static const stage_gains free_gains = {gain_start, gain_width, gain_values};

static void start_from_theta(solver *s) {
  begin_at(s, 0);
  for (int i = 0; i < STAGED_STATES; i++) {
    if (sources[i] >= 0) s->buffer[s->at + i] = s->theta[sources[i]];
  }
}

static void decide_freely(solver *s) {
  const long first = STAGED_STATES + (long)s->stage * STAGED_PARAMETERS;
  real *p = s->buffer + s->at - variables_here(s) - STAGED_PARAMETERS;
  decide(s, &free_gains, s->f, VARIABLES);
  for (int j = 0; j < STAGED_PARAMETERS; j++) p[j] = s->theta[sources[first + j]];
}

static void improve_plan(solver *s) {
  long count = 0;
  start_from_theta(s);
  for (int k = 0; k < STAGED_STAGES; k++) {
    decide_freely(s);
    for (int i = first_of(s, OF_RESIDUALS); i < first_of(s, OF_RESIDUALS + 1); i++) s->residuals[count++] = value_of(s, i);
    advance_stage(s);
  }
  begin_at(s, STAGED_STAGES);
  for (int k = 0; k < STAGED_STAGES; k++) {
    retreat_stage(s);
    for (int i = first_of(s, OF_PULL + 1) - 1; i >= first_of(s, OF_PULL); i--) spread_over(s, i, s->residuals[--count]);
    account(s, &free_gains, s->f);
  }
}

/* Each pass after the first takes out the rounding that the last one left. Gives |f|. */
static real find_free_plan(solver *s) {
  real squared = 0;
  clear(s->f, VARIABLES);
  for (int pass = 0; pass < PASSES; pass++) improve_plan(s);
  for (int j = 0; j < VARIABLES; j++) squared += s->f[j] * s->f[j];
  return SQRT(squared);
}

static void evaluate_free_plan(solver *s) {
  int given = 0;
  start_from_theta(s);
  for (int k = 0; k < STAGED_STAGES; k++) {
    decide_freely(s);
    for (int row = staged_row_start[k], i = first_of(s, OF_ROWS); row < staged_row_start[k + 1]; row++, i++) {
      s->v0[row] = ROW_SCALE * row_scale[row] * value_of(s, i);
      s->sizes[row] = row_scale[row] * size_of(s, i);
    }
    for (int i = first_of(s, OF_ANSWER); i < first_of(s, OF_ANSWER + 1); i++) s->free_answer[answer_at[given++]] = value_of(s, i);
    advance_stage(s);
  }
}
