/* Writes into theta what the cost aims at: the references or, when offset-free, the steady states that achieve them. */

/* Fills one slot of references. A target needs the disturbances and offsets in theta already. */
static int write_aim(NAME_t *c, const real *reference, real *slot) {
  int outcome = NAME_SOLVED;
#if OFFSET_FREE
  copy(c->targets.theta, reference, REFERENCES);
  copy(c->targets.theta + REFERENCES, c->qp.theta + DISTURBANCES_AT, DISTURBANCES + OFFSETS);
  c->targets.theta[REFERENCES + DISTURBANCES + OFFSETS] = 1;
  outcome = NAME_targets_solve(&c->targets);
  /* Where no steady state is within the limits, the one that breaks them least is the right target. */
  if (outcome == NAME_INFEASIBLE) outcome = NAME_SOLVED;
  reference = c->targets.answer;
#else
  (void)c;
#endif
  for (int i = 0; i < SLOT_LENGTH; i++) slot[i] = reference[slot_entries[i]];
  return outcome;
}

/* Gives NAME_SOLVED, or how a target failed. */
static int write_aims(NAME_t *c) {
#if PREVIEW
  /* There is a slot for each step of the horizon, and the first is the sample at which the command arrives. */
  int outcome = NAME_SOLVED;
  copy(c->ahead, c->reference, REFERENCES);
  for (int k = 0, next = 0; k <= HORIZON; k++) {
    real *slot = c->qp.theta + REFERENCES_AT + k * SLOT_LENGTH;
    const int first = next;
    while (next < c->scheduled_count && c->wait[next] < DELAY + k) apply_change(c->ahead, c->scheduled[next++]);
    if (k > 0 && next == first) {
      copy(slot, slot - SLOT_LENGTH, SLOT_LENGTH);
      continue;
    }
    const int of_slot = write_aim(c, c->ahead, slot);
    if (of_slot != NAME_SOLVED) outcome = of_slot;
  }
  return outcome;
#else
  if (!c->reference_has_changed && !OFFSET_FREE) return NAME_SOLVED;
  c->reference_has_changed = 0;
  return write_aim(c, c->reference, c->qp.theta + REFERENCES_AT);
#endif
}
