/*
 * A matrix is stored in panels of four rows, column after column. That one copy serves both the matrix and its
 * transpose. Either way, each sum runs from zero in the order of its terms, as the library's do, and so rounds alike.
 */

/* The panel's first `count` columns times x. */
static inline lanes panel_times(const real *panel, const real *x, int count) {
  lanes sum = all(0);
  for (int j = 0; j < count; j++) sum = plus(sum, times(load(panel + 4 * j), all(x[j])));
  return sum;
}

/* y += panel' * weights, for a width that is a multiple of four. */
static inline void add_rows(real *y, const real *panel, int width, lanes weights) {
  for (int j = 0; j < width; j += 4, panel += 16) {
    const lanes a = times(load(panel), weights), b = times(load(panel + 4), weights);
    const lanes c = times(load(panel + 8), weights), d = times(load(panel + 12), weights);
    store(y + j, plus_in_turn(load(y + j), a, b, c, d));
  }
}

/* Where a row starts, in panels that are all `width` wide. Its entries lie four apart. */
static inline const real *row_in(const real *panels, int width, int row) {
  return panels + (long)(row & ~3) * width + (row & 3);
}
