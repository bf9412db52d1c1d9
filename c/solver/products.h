/*
 * Vectors are padded with zeros to a multiple of four, and these loops run on over the padding. A matrix is stored in
 * panels of four rows, each row `width` long. That one copy serves both the matrix and its transpose.
 */
static inline real dot(const real *x, const real *y, int count) {
  lanes sum = all(0);
  for (int i = 0; i < count; i += 4) sum = plus(sum, times(load(x + i), load(y + i)));
  return total(sum);
}

static inline void add_scaled(real *target, real scale, const real *source, int count) {
  for (int i = 0; i < count; i += 4) store(target + i, plus(load(target + i), times(all(scale), load(source + i))));
}

/* The panel times x, where x is zero from `count` on. */
static inline lanes panel_times(const real *panel, int width, const real *x, int count) {
  lanes a = all(0), b = a, c = a, d = a;
  for (int j = 0; j < count; j += 4) {
    const lanes part = load(x + j);
    a = plus(a, times(load(panel + j), part));
    b = plus(b, times(load(panel + width + j), part));
    c = plus(c, times(load(panel + 2 * width + j), part));
    d = plus(d, times(load(panel + 3 * width + j), part));
  }
  return totals(a, b, c, d);
}

/* y += sign * panel' * weights, for four weights. */
static inline void add_rows(real *y, real sign, const real *panel, int width, const real *weights) {
  const lanes a = all(sign * weights[0]), b = all(sign * weights[1]);
  const lanes c = all(sign * weights[2]), d = all(sign * weights[3]);
  for (int j = 0; j < width; j += 4) {
    const lanes upper = plus(times(a, load(panel + j)), times(b, load(panel + width + j)));
    const lanes lower = plus(times(c, load(panel + 2 * width + j)), times(d, load(panel + 3 * width + j)));
    store(y + j, plus(load(y + j), plus(upper, lower)));
  }
}
