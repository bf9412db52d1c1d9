/* y += matrix * x, for a matrix stored row after row. */
static void add_product(real *y, const real *matrix, int rows, int columns, const real *x) {
  for (int i = 0; i < rows; i++, matrix += columns) {
    real sum = 0;
    for (int j = 0; j < columns; j++) sum += matrix[j] * x[j];
    y[i] += sum;
  }
}
