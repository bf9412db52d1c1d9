/*
 * Samples dx/dt = Ax + Bu with u held, by scaling and squaring on exp(Ah) - I, which keeps a slow mode's digits.
 * `plant` is [A B]. Leaves exp(AT) - I at the start of the work, and beside it the integral of exp(At) B. False on
 * overflow.
 */
enum { WRITTEN_SIZE = STEP_ROWS * WRITTEN_COLUMNS };

static int hold(solver *s, const real *plant, real period) {
  real *held = s->work, *first = held + WRITTEN_SIZE, *product = first + WRITTEN_SIZE;
  real norm = period * norm_of(plant, STEP_ROWS, WRITTEN_COLUMNS, STEP_ROWS), h = period;
  if (!(norm < ENDLESS)) return 0;
  int doublings = 0;
  for (; norm > LARGEST_NORM; doublings++) {
    norm /= 2;
    h /= 2;
  }
  /* X + (Ah/2)(X + (Ah/3)(X + ...)) with X = [A B]h. */
  scale_row(first, h, plant, WRITTEN_SIZE);
  copy(held, first, WRITTEN_SIZE);
  for (int k = TAYLOR_TERMS; k >= 2; k--) {
    multiply(product, first, WRITTEN_COLUMNS, held, STEP_ROWS, STEP_ROWS, WRITTEN_COLUMNS);
    scale_row(held, 1 / (real)k, product, WRITTEN_SIZE);
    add_row(held, 1, first, WRITTEN_SIZE);
  }
  for (int i = 0; i < doublings; i++) {
    multiply(product, held, WRITTEN_COLUMNS, held, STEP_ROWS, STEP_ROWS, WRITTEN_COLUMNS);
    scale_row(held, 2, held, WRITTEN_SIZE);
    add_row(held, 1, product, WRITTEN_SIZE);
  }
  return norm_of(held, STEP_ROWS, WRITTEN_COLUMNS, WRITTEN_COLUMNS) < ENDLESS;
}
