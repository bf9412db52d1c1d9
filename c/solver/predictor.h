/*
 * Guesses a sample's active set from the last one. In a steady manoeuvre the set stays put in the horizon; near an
 * event it moves a stage closer each sample. Whichever fitted the last change better is tried next.
 */
static void remember_guesses(solver *s) {
  const int end = s->guesses_end = s->row_end;
  for (int row = 0; row < end; row++) {
    s->last[row] = s->state[row];
    s->shifted[row] = s->state[next_row[row]];
  }
}

static void predict_set(solver *s) {
  if (!s->shifting) return;
  remember_guesses(s);
  adopt(s, s->shifted, s->guesses_end);
}

/* After a miss, compares both guesses with the set that was right. */
static void learn_from_miss(solver *s) {
  int lead = 0;
  for (int row = 0; row < s->guesses_end; row++) lead += (s->shifted[row] == s->state[row]) - (s->last[row] == s->state[row]);
  s->shifting = lead >= 0;
}
