/* The staged sweeps in the place of the solver's optimum. The solver's rows and w are ROW_SCALE times the stages'. */
static void form_rows(solver *s) {
  s->free_length = find_free_plan(s);
  evaluate_free_plan(s);
}

/* A row of F has unit length, so |f| bounds what f adds to a row. */
static real magnitude_of(const solver *s, int row) { return ROW_SCALE * (s->sizes[row] + s->free_length); }

static void keep_optimum(solver *s) { copy(s->kept_answer, s->free_answer, ANSWER_LENGTH); }

static void form_free_answer(solver *s, int length) { copy(s->answer, s->kept_answer, length); }

/* Adds the first `length` entries of Vw to the answer. */
static void add_answer(solver *s, int length) {
  begin_at(s, 0);
  for (int given = 0, written = 0; written < length; advance_stage(s)) {
    decide(s, &free_gains, s->answer_w, VARIABLES);
    for (int i = first_of(s, OF_ANSWER); i < first_of(s, OF_ANSWER + 1); i++) {
      const int at = answer_at[given++];
      if (at >= length) continue;
      s->answer[at] += value_of(s, i) / ROW_SCALE;
      written++;
    }
  }
}
