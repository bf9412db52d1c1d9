/*
 * Takes `count` unreduced rows to the triangle R of their QR decomposition. Reflections use up a row for each column,
 * which keeps a shift register's zeros. Narrow rows take modified Gram-Schmidt instead, whose R is as good, and whose
 * steps do not wait for a pivot. Nothing is written left of R's diagonal.
 * The last `joining` rows are another triangle's R, so each is zero until its own column.
 */
static inline void reduce(real *restrict rows, int count, int joining, const int width, real *restrict R) {
  const real *end = rows + (width > NARROW ? count : count - joining) * width;
  if (reduce_narrow(rows, count, joining, width, R)) return;
  for (real *first = rows; first < rows + width; first++, R += width + 1) {
    const int length = (int)(rows + width - first);
    real *pivot = first, squared = 0;
    if (width <= NARROW && joining > 0) end += width;
    for (real *row = first; row < end; row += width) {
      squared += *row * *row;
      /*
       * The largest entry is the pivot, so that a row with a small weight keeps its digits beside one with a vast
       * weight.
       */
      if (width > NARROW && ABS(*row) > ABS(*pivot)) pivot = row;
    }
    if (squared < LEAST_SQUARED) {
      clear(R, length);
      continue;
    }
    const real size = SQRT(squared), away = *pivot < 0 ? -size : size;
    const real to_root = 1 / size, to_share = -1 / (width > NARROW ? squared + away * *pivot : squared);
    R[0] = squared * to_root;
    for (int j = 1; j < length; j++) {
      real sum = 0;
      for (const real *row = first; row < end; row += width) sum += *row * row[j];
      R[j] = sum * to_root;
      const real share = (width > NARROW ? sum + away * pivot[j] : sum) * to_share;
      for (real *row = first; row < end; row += width) row[j] += *row * share;
    }
    if (width <= NARROW) continue;
    end -= width;
    memmove(pivot, end + (first - rows), (size_t)length * sizeof *pivot);
  }
}
