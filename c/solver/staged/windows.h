/* Loops over a run of numbers that starts anywhere. */
static inline real dot_at(const real *a, const real *b, int length) {
  lanes sums = all(0);
  int i = 0;
  for (; i + 4 <= length; i += 4) sums = plus(sums, times(load(a + i), load(b + i)));
  real sum = total(sums);
  for (; i < length; i++) sum += a[i] * b[i];
  return sum;
}

static inline void add_scaled_at(real *target, real scale, const real *source, int length) {
  int i = 0;
  for (; i + 4 <= length; i += 4) store(target + i, plus(load(target + i), times(all(scale), load(source + i))));
  for (; i < length; i++) target[i] += scale * source[i];
}
