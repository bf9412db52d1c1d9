/* Writes into theta what the cost aims at: the references or, when offset-free, the steady states that achieve them. */
#if OFFSET_FREE

/* A slot's target has that step's disturbances and limits, or the cost would pull against the forecast. */
static int aim_at_target(NAME_t *c, int slot, int has_reference_moved) {
  const int has_disturbance_moved = look_ahead(c, OF_DISTURBANCES, slot), have_limits_moved = look_ahead(c, OF_LIMITS, slot);
  if (have_limits_moved || (slot == 0 && c->has_stale_target_limits)) {
    write_target_limits(c);
    c->has_stale_target_limits = slot > 0;
  }
  return slot == 0 || has_reference_moved || has_disturbance_moved || have_limits_moved ? solve_target(c) : NAME_SOLVED;
}
#endif

/* Needs the rest of theta written already. Gives NAME_SOLVED, or how a target failed. */
static int write_aims(NAME_t *c) {
  if (!c->has_changed[OF_REFERENCES] && !OFFSET_FREE) return NAME_SOLVED;
  c->has_changed[OF_REFERENCES] = 0;
  rewind_schedule(c, OF_REFERENCES);
#if OFFSET_FREE
  begin_targets(c);
  rewind_schedule(c, OF_DISTURBANCES);
  rewind_schedule(c, OF_LIMITS);
  const real *aim = c->targets.answer;
#else
  const real *aim = REFERENCE_AHEAD(c);
#endif
  int outcome = NAME_SOLVED;
  for (int slot = 0, at = REFERENCES_AT; slot < REFERENCE_SLOTS; slot++) {
#if OFFSET_FREE
    const int of_target = aim_at_target(c, slot, look_ahead(c, OF_REFERENCES, slot));
    if (of_target != NAME_SOLVED) outcome = of_target;
#else
    look_ahead(c, OF_REFERENCES, slot);
#endif
    for (int i = 0; i < SLOT_LENGTH; i++) c->qp.theta[at++] = aim[slot_entries[i]];
  }
  return outcome;
}
