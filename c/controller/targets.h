/* The steady state that achieves a reference, from [reference; disturbances; offsets; 1; conserved quantities]. */

/* Takes from the plan's theta what is the same for every slot. */
static void begin_targets(NAME_t *c) {
  copy(c->targets.theta + REFERENCES, c->qp.theta + DISTURBANCES_AT, DISTURBANCES + OFFSETS);
  c->targets.theta[REFERENCES + DISTURBANCES + OFFSETS] = 1;
#if CONSERVES
  clear(c->targets.theta + CONSERVED_AT, CONSERVED);
  add_product(c->targets.theta + CONSERVED_AT, conserved, CONSERVED, PARAMETERS, c->qp.theta);
#endif
}

static int solve_target(NAME_t *c) {
  copy(c->targets.theta, REFERENCE_AHEAD(c), REFERENCES);
  copy(c->targets.theta + REFERENCES, DISTURBANCE_AHEAD(c), DISTURBANCES);
  const int outcome = NAME_targets_solve(&c->targets);
  /* Where no steady state is within the limits, the one that breaks them least is the right target. */
  return outcome == NAME_INFEASIBLE ? NAME_SOLVED : outcome;
}
