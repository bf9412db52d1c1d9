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

/* The target becomes `inner` rows of b, which lie `stride` apart, times the weights. The sums stay in registers. */
static inline void weigh_rows(real *restrict target, const real *weights, int inner, const real *b, int stride,
                              int length) {
  int j = 0;
  for (; j + 4 <= length; j += 4) {
    lanes sum = all(0);
    for (int i = 0; i < inner; i++) {
      if (inner <= NARROW || weights[i] != 0) sum = plus(sum, times(all(weights[i]), load(b + i * stride + j)));
    }
    store(target + j, sum);
  }
  for (; j < length; j++) {
    real sum = 0;
    for (int i = 0; i < inner; i++) sum += weights[i] * b[i * stride + j];
    target[j] = sum;
  }
}

static inline int padded(int length) { return (length + 3) & ~3; }
