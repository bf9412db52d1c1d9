/* The optimum with no limits, which is linear in theta: its rows v0 = G theta, and its answer U theta. */

/* y = matrix * theta, for the first `rows` rows. */
static void times_parameters(const real *matrix, int rows, const real *theta, real *y) {
  int top = 0;
  for (; top + 4 < rows; top += 8, matrix += 8 * PARAMETERS) {
    two_panels_times(matrix, PARAMETERS, matrix + 4 * PARAMETERS, PARAMETERS, theta, NULL, y + top);
  }
  if (top < rows) store(y + top, panel_times(matrix, theta, PARAMETERS));
}

static void form_rows(solver *s) { times_parameters(G, ROWS, s->theta, s->v0); }

/* The size of the terms that make up a row's value, and so of its rounding error. */
static real magnitude_of(const solver *s, int row) {
  const real *line = row_in(G, PARAMETERS, row);
  real sum = 0;
  for (int j = 0; j < PARAMETERS; j++) sum += ABS(line[4 * j] * s->theta[j]);
  return sum;
}

/* The last form_rows led to an answer. Keeps what form_free_answer needs, since a later solve may fail. */
static void keep_optimum(solver *s) { copy(s->kept_theta, s->theta, PARAMETER_ROOM); }

/* At least the first `length` entries of U theta, for the theta that was kept. */
static void form_free_answer(solver *s, int length) { times_parameters(U, length, s->kept_theta, s->answer); }
