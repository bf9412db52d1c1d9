/* Turns the solver's answers into commands within their limits, and falls back on the last answer when there is none. */

static inline void drop_plan(NAME_t *c) { c->age = HORIZON; }

static inline int has_plan(const NAME_t *c) { return c->age < HORIZON; }

static void reset_commands(NAME_t *c) {
  copy(c->u, c->last, INPUTS);
  project(c, BINDING(c), c->u, c->last);
  drop_plan(c);
}

/* A step forms only the head of the answer. */
static void complete_plan(NAME_t *c) {
  if (c->is_answer_complete || !has_plan(c)) return;
  NAME_qp_complete_answer(&c->qp);
  c->is_answer_complete = 1;
}

/* One stage of the last answer, and after its end the safe input. */
static void read_stage(const NAME_t *c, int stage, real *u) {
  for (int i = 0; i < INPUTS; i++) {
    const real value = stage < HORIZON ? c->qp.answer[stage * INPUTS + i] : c->safe_input[i];
    u[i] = is_finite(value) ? value : c->safe_input[i];
  }
}

static void commit(NAME_t *c) {
  project(c, BINDING(c), c->u, c->last);
  copy(c->last, c->u, INPUTS);
}
#if DELAYED

/*
 * Nothing says whether the commands still on their way will arrive. But if the plant had another input than it should
 * have, the last of them is taken to be within their moves of it, as far as that difference explains.
 */
static void keep_in_reach(NAME_t *c, const real *applied) {
  for (int i = 0; i < INPUTS; i++) {
    const real lowest = applied[i] + DELAY * BINDING(c)[INPUTS + i], highest = applied[i] + DELAY * BINDING(c)[CHANNELS + INPUTS + i];
    const real surprise = ABS(applied[i] - c->acting[i]);
    c->last[i] = clamp(clamp(c->last[i], lowest, highest), c->last[i] - surprise, c->last[i] + surprise);
  }
}
#endif

/* The state, at the first stage, of an input's row or of a move's: 1 on its upper limit, -1 on its lower. */
static int first_side(const NAME_t *c, int channel) { return first_row[channel] < 0 ? 0 : c->qp.state[first_row[channel]]; }

/* The solver's tolerances grow with the distance to the limits, which an absurd reading makes wider than they are. */
static int is_resolved(const NAME_t *c) {
  for (int i = 0; i < INPUTS; i++) {
    const int held = first_side(c, i) != 0 || first_row[INPUTS + i] < 0 ? i : INPUTS + i, row = first_row[held];
    const real range = smaller(BINDING(c)[CHANNELS + i] - BINDING(c)[i], BINDING(c)[CHANNELS + INPUTS + i] - BINDING(c)[INPUTS + i]);
    if (row < 0 || range == 0) continue;
    const real doubt = NAME_qp_doubt(&c->qp, row);
    if (doubt > RESOLUTION * range && doubt > HELD_RESOLUTION * smaller(range, NAME_qp_force(&c->qp, row))) return 0;
  }
  return 1;
}

/* The head of the answer. If the solver verified it, an input or a move that is on a limit is set to it exactly. */
static void take_answer(NAME_t *c, int is_verified) {
  read_stage(c, 0, c->u);
  for (int i = 0; i < INPUTS && is_verified; i++) {
    const int side = first_side(c, i), move_side = first_side(c, INPUTS + i);
    if (move_side == 1) c->u[i] = c->last[i] + BINDING(c)[CHANNELS + INPUTS + i];
    if (move_side == -1) c->u[i] = c->last[i] + BINDING(c)[INPUTS + i];
    if (side == 1) c->u[i] = BINDING(c)[CHANNELS + i];
    if (side == -1) c->u[i] = BINDING(c)[i];
  }
  c->age = c->is_answer_complete = 0;
  commit(c);
}

/* The next input of the last plan, and after its end the safe input. */
static void play_on(NAME_t *c) {
  if (c->age < HORIZON) c->age++;
  complete_plan(c);
  read_stage(c, c->age, c->u);
  commit(c);
}

void NAME_plan(NAME_t *c, real *plan) {
  complete_plan(c);
  copy(plan, c->u, INPUTS);
  rewind_schedule(c, OF_LIMITS);
  for (int k = 1; k < HORIZON; k++) {
    look_ahead(c, OF_LIMITS, k);
    read_stage(c, c->age + k, plan + k * INPUTS);
    project(c, BOUNDS_AHEAD(c), plan + k * INPUTS, plan + (k - 1) * INPUTS);
  }
}
