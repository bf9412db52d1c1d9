/*
 * A change of the weights or the plant: begin it, write the new values, and apply it. One that is refused is taken back
 * by factoring the old values again, which gives the old tables to the bit and needs no second set of them.
 */

/* The last two stand for the first two at the horizon's end, where a terminal weight replaces them. */
enum { OF_STATE, OF_OUTPUT, OF_INPUT, OF_MOVE, OF_TERMINAL, TIE_BREAK, LAST_STATE, LAST_OUTPUT };
/* What a change has touched: a bit for each weight up to the terminal one, and the plant. */
enum { PLANT_CHANGED = 32, ALL_CHANGED = 63 };

static inline real *weight_of(solver *s, int weight) { return s->values + weight_start[weight]; }

/* Prices with no weight make a linear program, so a faint weight is added where the others leave an input free. */
static int factor_with_tie_break(solver *s, int has_new_roots) {
  s->rank[TIE_BREAK] = 0;
  if (has_new_roots || s->tie_break_rank > 0) list_residuals(s);
  const int outcome = factor_stages(s);
  if (outcome != UNDETERMINED || s->tie_break_rank == 0) return outcome;
  s->rank[TIE_BREAK] = s->tie_break_rank;
  list_residuals(s);
  return factor_stages(s);
}

static int follow_change(solver *s, int changed) {
  const int kind = s->terminal_kind, is_as_stage = kind == NAME_TERMINAL_STAGE;
  for (int weight = 0; weight <= (kind == NAME_TERMINAL_MATRIX ? OF_TERMINAL : OF_MOVE); weight++) {
    if (changed & (1 << weight) && !find_root(s, weight, weight_of(s, weight))) return NOT_CONVEX;
  }
  if (kind == NAME_TERMINAL_LQR && changed != 1 << OF_MOVE) {
    if (!follow_lqr(s, weight_of(s, OF_STATE), weight_of(s, OF_OUTPUT), weight_of(s, OF_INPUT), OF_TERMINAL))
      return NO_LQR;
  }
  if (is_as_stage) s->rank[OF_TERMINAL] = 0;
  s->rank[LAST_STATE] = is_as_stage ? s->rank[OF_STATE] : 0;
  s->rank[LAST_OUTPUT] = is_as_stage ? s->rank[OF_OUTPUT] : 0;
  s->uses_sensors = LIMITS_OUTPUTS || s->rank[OF_OUTPUT] > 0;
  return factor_with_tie_break(s, changed != PLANT_CHANGED || kind == NAME_TERMINAL_LQR);
}

static void start_adjustment(solver *s) {
  s->terminal_kind = FIRST_TERMINAL_KIND;
  find_root(s, TIE_BREAK, weight_of(s, TIE_BREAK));
  s->tie_break_rank = s->rank[TIE_BREAK];
  follow_change(s, ALL_CHANGED);
}

static void begin_change(solver *s) {
  QP_complete_answer(s);
  s->plant_count_before = s->plant_count;
  s->terminal_kind_before = s->terminal_kind;
  s->was_new = s->is_new;
  copy(s->before, s->values, STEPS_AT + s->plant_count * STEP_SIZE);
}

/* Takes back the last change. No solve may have come between. */
void QP_undo(solver *s) {
  s->plant_count = s->plant_count_before;
  s->terminal_kind = s->terminal_kind_before;
  copy(s->values, s->before, STEPS_AT + s->plant_count * STEP_SIZE);
  follow_change(s, ALL_CHANGED);
  s->is_new = s->was_new;
}

/* `outcome` is how writing the new values has gone. */
static int apply_change(solver *s, int outcome, int changed) {
  if (outcome == ACCEPTED) outcome = follow_change(s, changed);
  if (outcome == ACCEPTED) s->is_new = 1;
  else QP_undo(s);
  return outcome;
}
