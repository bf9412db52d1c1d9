/*
 * Guesses a sample's active set from the last one. In a steady manoeuvre the set stays put in the horizon; near an
 * event it moves a stage closer each sample. Whichever fitted the last change better is tried next.
 */

static void reset_predictor(solver *s) {
  s->shifting = 1;
  s->guesses_end = 0;
}

/* Keeps both guesses, and says whether they differ. */
static int remember(solver *s) {
  const int end = s->guesses_end = s->row_end;
  int differences = 0;
  for (int row = 0; row < end; row++) {
    s->last[row] = s->state[row];
    s->shifted[row] = s->state[next_row[row]];
    differences |= s->last[row] ^ s->shifted[row];
  }
  return differences != 0;
}

static void predict_set(solver *s) {
#if LIVE
  /* After a change, the factor has lost its members. */
  if (s->is_unfactored) {
    s->is_unfactored = 0;
    remember(s);
    clear_set(s);
    adopt(s, s->shifting ? s->shifted : s->last, s->guesses_end);
    return;
  }
#endif
  if (s->shifting && remember(s)) adopt(s, s->shifted, s->guesses_end);
}

/* The guess was wrong; call before the set changes. */
static void missed(solver *s) {
  if (!s->shifting) remember(s);
}

/* After a miss, compares both guesses with the set that was right. */
static void learn(solver *s) {
  int lead = 0;
  for (int row = 0; row < s->guesses_end; row++) lead += (s->shifted[row] == s->state[row]) - (s->last[row] == s->state[row]);
  s->shifting = lead >= 0;
}
