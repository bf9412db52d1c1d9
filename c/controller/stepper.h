/* One sample of the controller: estimate, aim, solve, project. */
static void advance_schedules(NAME_t *c, long samples) {
  for (int kind = 0; kind < SCHEDULE_KINDS; kind++) advance_schedule(c, kind, samples);
  if (c->has_changed[OF_LIMITS] || c->has_manual) follow_limits(c);
}

/* False if no allowed move brings the last input within its limits. It then counts as the nearest that has one. */
static int write_last_input(NAME_t *c) {
  const real *min = BINDING(c), *max = BINDING(c) + CHANNELS;
  int is_reachable = 1;
  for (int i = 0; i < REFERENCES_AT - STATES; i++) {
    const real nearest = clamp(c->last[i], min[i] - max[INPUTS + i], max[i] - min[INPUTS + i]);
    c->qp.theta[STATES + i] = nearest;
    if (nearest != c->last[i]) is_reachable = 0;
  }
  return is_reachable;
}

static int solve(NAME_t *c) {
  write_observation(c);
#if DISTURBED
  write_disturbances(c);
#endif
#if PRICED
  write_prices(c);
#endif
  const int is_reachable = write_last_input(c);
  const int of_targets = write_aims(c);
  if (of_targets == NAME_BAD_MEASUREMENT) return of_targets;
  const int outcome = NAME_qp_solve(&c->qp);
  if (outcome != NAME_SOLVED) return outcome;
  return is_reachable ? of_targets : NAME_INFEASIBLE;
}

static void fall_back(NAME_t *c) {
#if ESTIMATES
  if (is_lost(c)) drop_plan(c);
#endif
  play_on(c);
  NAME_qp_pass(&c->qp);
}

/* Gives the solver's outcome, which is NAME_BAD_MEASUREMENT if there was nothing to solve from. */
static int step_once(NAME_t *c, const real *measurement) {
  advance_schedules(c, 1);
  int outcome = observe(c, measurement) ? solve(c) : NAME_BAD_MEASUREMENT;
  watch_states(c);
  if (outcome == NAME_BAD_MEASUREMENT) fall_back(c);
  else take_answer(c, outcome == NAME_SOLVED || outcome == NAME_INFEASIBLE);
  if (outcome == NAME_SOLVED && !is_resolved(c)) outcome = NAME_INACCURATE;
  send_command(c);
  return outcome;
}

static void skip_samples(NAME_t *c, long samples) {
  for (long k = 0; k < samples && k < REMEMBERED; k++) {
    advance_schedules(c, 1);
    miss_sample(c);
    fall_back(c);
    send_command(c);
  }
  if (samples <= REMEMBERED) return;
  advance_schedules(c, samples - REMEMBERED);
  NAME_qp_forget(&c->qp);
  restart_observer(c, NULL, 0);
}

/* The input that the plant has is in `last` already. */
static void reset_all(NAME_t *c, const real *guess, int is_input_given) {
  NAME_qp_forget(&c->qp);
#if OFFSET_FREE
  NAME_targets_forget(&c->targets);
#endif
  reset_references(c);
  reset_forecasts(c);
  reset_limits(c);
  follow_limits(c);
  reset_commands(c);
  reset_observer(c, guess, is_input_given);
}
