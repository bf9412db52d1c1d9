/* sum + row . x */
static real dot(real sum, const real *row, const real *x, int count) {
  for (int j = 0; j < count; j++) sum += row[j] * x[j];
  return sum;
}

/* y += matrix * x, for a matrix stored row after row. */
static inline void add_product(real *y, const real *matrix, int rows, int columns, const real *x) {
  for (int i = 0; i < rows; i++, matrix += columns) y[i] += dot(0, matrix, x, columns);
}
