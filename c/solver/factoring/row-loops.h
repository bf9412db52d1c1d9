/* Loops along the rows of a matrix. Here rows are not padded. */
static inline void scale_row(real *target, real scale, const real *source, int length) {
  for (int j = 0; j < length; j++) target[j] = scale * source[j];
}

static inline void add_row(real *restrict target, real scale, const real *restrict source, int length) {
  for (int j = 0; j < length; j++) target[j] += scale * source[j];
}

static inline real dot_row(const real *a, const real *x, int length) {
  real even = 0, odd = 0;
  int j = 0;
  for (; j + 1 < length; j += 2) {
    even += a[j] * x[j];
    odd += a[j + 1] * x[j + 1];
  }
  return (j < length ? even + a[j] * x[j] : even) + odd;
}

/* The target becomes `inner` rows of b, which lie `stride` apart, times the weights. */
static inline void weigh_rows(real *restrict target, const real *weights, int inner, const real *b, int stride, int length) {
  clear(target, length);
  for (int i = 0; i < inner; i++, b += stride) {
    if (weights[i] != 0) add_row(target, weights[i], b, length);
  }
}
