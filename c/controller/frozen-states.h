/*
 * All the watch that a model with no estimator keeps, since it makes no prediction: now and then, it looks for measured
 * states that stand exactly still while the model expects them to go far.
 */
static void reset_frozen(NAME_t *c) {
  for (int i = 0; i < STATES; i++) {
    c->seen[i] = (real)NAN;
    c->is_frozen[i] = 0;
  }
  c->until_look = FROZEN_PERIOD;
}

static void look_for_frozen(NAME_t *c) {
  real next[STATES];
  int is_any_standing = 0;
  c->until_look = FROZEN_PERIOD;
  for (int i = 0; i < STATES; i++) {
    c->looks[i] = (char)(c->estimate[i] != c->seen[i] ? 0 : c->looks[i] < FROZEN_CHECKS ? c->looks[i] + 1 : FROZEN_CHECKS);
    c->seen[i] = c->estimate[i];
    if (c->looks[i] > 0) is_any_standing = 1;
    else c->expected_move[i] = c->is_frozen[i] = 0;
  }
  if (!is_any_standing) return;
  copy(next, c->estimate, STATES);
  advance_state(c, 0, next, c->acting, c->disturbance, c->estimate, c->past);
  for (int i = 0; i < STATES; i++) {
    if (c->looks[i] == 0) continue;
    const real rate = next[i] - c->estimate[i];
    c->expected_move[i] = ABS(rate) > least_rate[i] ? c->expected_move[i] + FROZEN_PERIOD * rate : 0;
    c->is_frozen[i] = c->looks[i] == FROZEN_CHECKS && ABS(c->expected_move[i]) > least_frozen_move[i];
  }
}
