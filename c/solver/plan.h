/* The answer in the caller's terms, U theta + Vw. Its head is formed every sample, and the rest only when asked for. */
#if DENSE_OPTIMUM

/* Adds the first `length` entries of Vw to the answer. Another kind of optimum brings its own. */
static void add_answer(solver *s, int length) { forward(s, &V, s->answer_w, VARIABLES, s->answer, s->answer, length); }
#endif

static void form_answer(solver *s, int length) {
  form_free_answer(s, length);
  if (s->answer_binds) add_answer(s, length);
}

/* Takes a new answer, unless it has overflowed: then the last one stays. Where no limit binds, w is zero. */
static int accept_answer(solver *s, int binds) {
  if (binds) {
    if (!is_finite(squared_norm(s->w, VARIABLES))) return 0;
    copy(s->answer_w, s->w, VARIABLE_ROOM);
  }
  s->answer_binds = (char)binds;
  keep_optimum(s);
  form_answer(s, HEAD_LENGTH);
  s->answer_is_partial = 1;
  return 1;
}

/* A complete answer outlives the tables that it came from. */
void QP_complete_answer(solver *s) {
  if (s->answer_is_partial) form_answer(s, ANSWER_LENGTH);
  s->answer_is_partial = 0;
}
