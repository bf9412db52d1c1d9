/* The references in force and those to come, each as one vector [state; output; input]. */
static void reset_references(NAME_t *c) {
  copy(c->reference, model_resting, REFERENCES);
  clear_changes(c, OF_REFERENCES);
}

static int is_absent_or_finite(const real *part, int count) { return !part || all_finite(part, count); }

static int is_reference(const real *state, const real *output, const real *input) {
  return is_absent_or_finite(state, STATES) && is_absent_or_finite(output, OUTPUTS) && is_absent_or_finite(input, INPUTS);
}

static void write_reference(const NAME_t *c, real *target, const real *state, const real *output, const real *input) {
  if (state) copy(target, state, STATES);
  if (output) copy(target + STATES, output, OUTPUTS);
  if (input) copy(target + STATES + OUTPUTS, input, INPUTS);
#if CAN_FOLLOW_STATE
  if (state && !output && c->output_follows_state) outputs_of_state(c, target + STATES, state);
#else
  (void)c;
#endif
}

int NAME_set_reference(NAME_t *c, const real *state, const real *output, const real *input) {
  if (!is_reference(state, output, input)) return NAME_REFUSED;
  write_reference(c, c->reference, state, output, input);
  c->has_changed[OF_REFERENCES] = 1;
  return 0;
}
#if PREVIEW

int NAME_schedule_reference(NAME_t *c, long step, const real *state, const real *output, const real *input) {
  if (step < 0 || !is_reference(state, output, input)) return NAME_REFUSED;
  real *change = change_at(c, OF_REFERENCES, step);
  if (!change) return NAME_REFUSED;
  write_reference(c, change, state, output, input);
  return 0;
}

void NAME_clear_schedule(NAME_t *c) { clear_changes(c, OF_REFERENCES); }
#endif
