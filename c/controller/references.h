/* The references in force and those to come, each as one vector [state; output; input]. */
static int is_absent_or_finite(const real *part, int count) { return !part || all_finite(part, count); }

static int is_reference(const real *state, const real *output, const real *input) {
  return is_absent_or_finite(state, STATES) && is_absent_or_finite(output, OUTPUTS) && is_absent_or_finite(input, INPUTS);
}

static void write_reference(real *target, const real *state, const real *output, const real *input) {
  if (state) copy(target, state, STATES);
  if (output) copy(target + STATES, output, OUTPUTS);
  if (input) copy(target + STATES + OUTPUTS, input, INPUTS);
#if OUTPUT_FOLLOWS_STATE
  if (!state || output) return;
  copy(target + STATES, model_output_offset, OUTPUTS);
  add_product(target + STATES, model_C, OUTPUTS, STATES, state);
#endif
}

int NAME_set_reference(NAME_t *c, const real *state, const real *output, const real *input) {
  if (!is_reference(state, output, input)) return NAME_REFUSED;
  write_reference(c->reference, state, output, input);
  c->reference_has_changed = 1;
  return 0;
}
#if PREVIEW

static void apply_change(real *target, const real *change) {
  for (int i = 0; i < REFERENCES; i++) {
    if (!isnan(change[i])) target[i] = change[i];
  }
}

/* Moves the scheduled changes from one place on, so that they start at another. */
static void move_changes(NAME_t *c, int from, int to) {
  const size_t count = (size_t)(c->scheduled_count - from);
  memmove(c->wait + to, c->wait + from, count * sizeof *c->wait);
  memmove(c->scheduled + to, c->scheduled + from, count * sizeof *c->scheduled);
  c->scheduled_count += to - from;
}

int NAME_schedule_reference(NAME_t *c, long step, const real *state, const real *output, const real *input) {
  if (step < 0 || !is_reference(state, output, input)) return NAME_REFUSED;
  int at = 0;
  while (at < c->scheduled_count && c->wait[at] < step) at++;
  if (at == c->scheduled_count || c->wait[at] > step) {
    if (c->scheduled_count == NAME_SCHEDULE_LENGTH) return NAME_REFUSED;
    move_changes(c, at, at + 1);
    c->wait[at] = step;
    for (int i = 0; i < REFERENCES; i++) c->scheduled[at][i] = (real)NAN;
  }
  write_reference(c->scheduled[at], state, output, input);
  return 0;
}

void NAME_clear_schedule(NAME_t *c) { c->scheduled_count = 0; }

/* Lets samples pass, putting in force each change that falls due on them. */
static void advance_schedule(NAME_t *c, long samples) {
  int due = 0;
  for (int at = 0; at < c->scheduled_count; at++) {
    c->wait[at] -= samples;
    if (c->wait[at] < 0) apply_change(c->reference, c->scheduled[due++]);
  }
  if (due > 0) move_changes(c, due, 0);
}
#endif
