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

/* y = base + Ax for two panels. Each addition waits for the last one, so two sums take no longer than one. */
static inline void two_panels_times(const real *upper, int upper_count, const real *lower, int lower_count,
                                    const real *x, const real *base, real *y) {
  lanes first = all(0), second = first;
  int j = 0;
  for (; j < upper_count; j++) {
    first = plus(first, times(load(upper + 4 * j), all(x[j])));
    second = plus(second, times(load(lower + 4 * j), all(x[j])));
  }
  for (; j < lower_count; j++) second = plus(second, times(load(lower + 4 * j), all(x[j])));
  store(y, base ? plus(load(base), first) : first);
  store(y + 4, base ? plus(load(base + 4), second) : second);
}

/* y += panel' * weights, for a width that is a multiple of four. */
static inline void add_rows(real *y, const real *panel, int width, lanes weights) {
  real by[4];
  store(by, weights);
  for (int j = 0; j < width; j += 4, panel += 16) {
    store(y + j, plus_two_rows(plus_two_rows(load(y + j), panel, by[0], by[1]), panel + 2, by[2], by[3]));
  }
}

/* Where a row starts, in panels that are all `width` wide. Its entries lie four apart. */
static inline const real *row_in(const real *panels, int width, int row) {
  return panels + (long)(row & ~3) * width + (row & 3);
}
