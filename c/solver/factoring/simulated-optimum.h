/* The optimum with no limits, found anew in each sample, since forming G would take a sweep for every entry of theta.
 */
static void form_rows(solver *s) {
  clear(s->base, VARIABLE_ROOM);
  clear(s->way, VARIABLE_ROOM);
  simulate(s, s->base);
#if ADJUSTMENT
  /* Rounding in the gradient grows as the square of the cost's condition, and each further pass corrects it. */
  for (int pass = 1; pass < s->passes; pass++) {
    take_gradient(s, s->base);
    simulate(s, s->base);
  }
  take_gradient(s, s->way);
#endif
  for (int row = 0; row < ROWS; row++) s->v0[row] = s->free_rows[row] * s->scale[row];
  forward(s, &F, s->way, VARIABLES, s->v0, s->v0, ROWS);
}

/* The size of the terms that make up a row's value, and so of its rounding error. */
static real magnitude_of(const solver *s, int row) {
  const real of_cost = dot_row(s->residuals, s->residuals, s->residual_total);
  return ABS(s->free_rows[row]) * s->scale[row] +
         SQRT(of_cost + squared_norm(s->base, VARIABLES) + squared_norm(s->way, VARIABLES));
}

static void keep_optimum(solver *s) {
  copy(s->kept_answer, s->free_answer, ANSWER_ROOM);
  copy(s->kept_way, s->way, VARIABLE_ROOM);
}

static void form_free_answer(solver *s, int length) {
  forward(s, &V, s->kept_way, VARIABLES, s->kept_answer, s->answer, length);
}

static void add_answer(solver *s, int length) { forward(s, &V, s->answer_w, VARIABLES, s->answer, s->answer, length); }
