/* The elementwise loops. Vectors are padded with zeros to a multiple of four, and a loop may run on over the padding. */
static inline void add_scaled(real *target, real scale, const real *source, int count) {
  for (int i = 0; i < count; i += 4) store(target + i, plus(load(target + i), times(all(scale), load(source + i))));
}

static inline real squared_norm(const real *x, int count) {
  lanes sum = all(0);
  for (int i = 0; i < count; i += 4) sum = plus(sum, times(load(x + i), load(x + i)));
  return total(sum);
}

/* The farthest that any v lies outside its interval, or 0. Leaves in `found` the first index that lies so far, or -1. */
static inline real largest_excess(const real *v, const real *least, const real *most, int *found) {
  real largest = 0;
  int first = -1;
  for (int row = 0; row < ROWS; row++) {
    const real excess = larger(least[row] - v[row], v[row] - most[row]);
    if (!(excess > largest)) continue;
    largest = excess;
    first = row;
  }
  *found = first;
  return largest;
}
