/* The elementwise loops. Vectors are padded with zeros to a multiple of four, and a loop may run on over the padding. */
static inline void add_scaled(real *target, real scale, const real *source, int count) {
  for (int i = 0; i < count; i += 4) store(target + i, plus(load(target + i), times(all(scale), load(source + i))));
}

static inline real squared_norm(const real *x, int count) {
  lanes sum = all(0);
  for (int i = 0; i < count; i += 4) sum = plus(sum, times(load(x + i), load(x + i)));
  return total(sum);
}

/* The farthest that any v lies outside its interval, or 0. */
static inline real largest_excess(const real *v, const real *least, const real *most) {
  lanes largest = all(0);
  for (int row = 0; row < ROWS; row += 4) {
    const lanes value = load(v + row);
    largest = larger_lanes(larger_lanes(minus(load(least + row), value), minus(value, load(most + row))), largest);
  }
  real each[4];
  store(each, largest);
  return larger(larger(each[0], each[1]), larger(each[2], each[3]));
}

/* The first row that lies `excess` outside its interval; there must be one. */
static inline int find_excess(const real *v, const real *least, const real *most, real excess) {
  int row = 0;
  while (row < ROWS - 1 && larger(least[row] - v[row], v[row] - most[row]) < excess) row++;
  return row;
}
