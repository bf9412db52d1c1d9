/*
 * Takes `count` unreduced rows to the triangle R of their QR decomposition. Reflections use up a row for each column,
 * which keeps a shift register's zeros. Narrow rows take modified Gram-Schmidt instead, whose R is as good, and whose
 * steps do not wait for a pivot or a square root.
 */
static inline void reduce(real *restrict rows, int count, const int width, real *restrict R) {
  real sums[WIDTH];
  for (int column = 0; column < width; column++, R += width) {
    const int length = width - column;
    real *pivot = rows + column;
    clear(sums, length);
    for (real *row = rows + column; row < rows + count * width; row += width) {
      if (*row == 0) continue;
      /* The largest entry is the pivot, so that a row with a small weight keeps its digits beside one with a vast weight. */
      if (width > NARROW && ABS(*row) > ABS(*pivot)) pivot = row;
      add_row(sums, *row, row, length);
    }
    const real squared = sums[0];
    clear(R, width);
    if (squared < LEAST_SQUARED) continue;
    const real size = SQRT(squared), away = *pivot < 0 ? -size : size;
    scale_row(R + column, 1 / size, sums, length);
    if (width > NARROW) add_row(sums, away, pivot, length);
    scale_row(sums, -1 / sums[0], sums, length);
    for (real *row = rows + column; row < rows + count * width; row += width) {
      if (*row != 0) add_row(row + 1, *row, sums + 1, length - 1);
    }
    if (width > NARROW) memmove(pivot, rows + --count * width + column, (size_t)length * sizeof *pivot);
  }
}
