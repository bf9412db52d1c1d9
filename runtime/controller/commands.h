/* Turns the solver's answers into commands within their limits, and falls back on the last answer when there is none. */

/* One stage of the last answer, and after its end the safe input. */
static void read_stage(const NAME_t *c, int stage, real *u) {
  for (int i = 0; i < INPUTS; i++) {
    const real value = stage < HORIZON ? c->qp.answer[stage * INPUTS + i] : c->safe_input[i];
    u[i] = is_finite(value) ? value : c->safe_input[i];
  }
}

static void commit(NAME_t *c) {
  project(c, c->u, c->last);
  copy(c->last, c->u, INPUTS);
}

/* The head of the answer. If the solver verified it, an input that is on a limit is set to it exactly. */
static void take_answer(NAME_t *c, int is_verified) {
  read_stage(c, 0, c->u);
  for (int i = 0; i < INPUTS && is_verified; i++) {
    const int side = input_row[i] < 0 ? 0 : c->qp.state[input_row[i]];
    if (side == 1) c->u[i] = c->max[i];
    if (side == -1) c->u[i] = c->min[i];
  }
  c->age = 0;
  commit(c);
}

/* Plays the next input of the last plan. */
static void fall_back(NAME_t *c) {
  if (is_blind(c)) c->age = HORIZON;
  if (c->age < HORIZON) c->age++;
  if (c->age < HORIZON) NAME_qp_complete_answer(&c->qp);
  read_stage(c, c->age, c->u);
  commit(c);
  NAME_qp_pass(&c->qp);
}

void NAME_plan(NAME_t *c, real *plan) {
  if (c->age < HORIZON) NAME_qp_complete_answer(&c->qp);
  copy(plan, c->u, INPUTS);
  for (int k = 1; k < HORIZON; k++) {
    read_stage(c, c->age + k, plan + k * INPUTS);
    project(c, plan + k * INPUTS, plan + (k - 1) * INPUTS);
  }
}
