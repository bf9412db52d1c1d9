/* Changes the weights and the plant, and has the estimator and the targets follow. A refused change changes nothing. */

/* Takes the solver's verdict on a change, and gives the controller's. */
static int follow_targets(NAME_t *c, int verdict) {
#if OFFSET_FREE
  if (verdict != NAME_ACCEPTED) return verdict;
  if (!follow_design(c)) {
    NAME_qp_undo(&c->qp);
    follow_design(c);
    return NAME_CANNOT_HOLD;
  }
  c->output_follows_state = !weighs_outputs(c);
#else
  (void)c;
#endif
  return verdict;
}

static int follow_plant(NAME_t *c, int verdict) {
  verdict = follow_targets(c, verdict);
#if RETUNES
  if (verdict != NAME_ACCEPTED) return verdict;
  c->is_plant_changed = 1;
  if (!c->has_sent) start_covariance(c);
#endif
  return verdict;
}

int NAME_set_weights(NAME_t *c, const real *state, const real *output, const real *input, const real *move, int terminal_kind, const real *terminal) {
  return follow_targets(c, NAME_qp_set_weights(&c->qp, state, output, input, move, terminal_kind, terminal));
}

int NAME_set_plant(NAME_t *c, const real *A, const real *B, const real *C, const real *E, const real *offset) {
  return follow_plant(c, NAME_qp_set_plant(&c->qp, A, B, C, E, offset));
}

int NAME_set_plant_ahead(NAME_t *c, int count, const real *A, const real *B, const real *offset) {
  return follow_plant(c, NAME_qp_set_plant_ahead(&c->qp, count, A, B, offset));
}
