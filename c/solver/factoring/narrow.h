/*
 * `reduce` for narrow rows, in vector registers and to the same bits. One pass over the rows takes one column out of
 * them and gathers the sums for the next.
 */
#if defined(__GNUC__) && defined(__AVX__)
static inline int reduce_narrow(const real *given, int count, int joining, const int width, real *R) {
  if (WIDTH > NARROW) return 0;
  lanes rows[WIDTH > NARROW ? 1 : UNREDUCED_ROOM / CARRIED][2], share[2] = {all(0), all(0)};
  for (int i = 0; i < count; i++, given += width) {
    real row[NARROW] = {0};
    for (int j = 0; j < width; j++) row[j] = given[j];
    rows[i][0] = four(row[0], row[1], row[2], row[3]);
    rows[i][1] = four(row[4], row[5], row[6], row[7]);
  }
#pragma GCC unroll 8
  for (int column = 0; column < width; column++) {
    const int before = column > 0 ? column - 1 : 0, half = column / 4;
    lanes sums[2] = {all(0), all(0)};
    for (int i = 0; i < (joining > 0 ? count - joining + column + 1 : count); i++) {
      const real old = rows[i][before / 4][before % 4];
      const lanes front = half == 0 ? rows[i][0] + old * share[0] : all(0), back = rows[i][1] + old * share[1];
      const real entry = (half == 0 ? front : back)[column % 4];
      if (half == 0) sums[0] += entry * (rows[i][0] = front);
      sums[1] += entry * (rows[i][1] = back);
    }
    const real squared = sums[half][column % 4];
    const real to_share = squared < LEAST_SQUARED ? 0 : -1 / squared,
               to_root = squared < LEAST_SQUARED ? 0 : 1 / SQRT(squared);
    share[0] = sums[0] * to_share;
    share[1] = sums[1] * to_share;
    for (int j = column; j < width; j++) R[column * width + j] = sums[j / 4][j % 4] * to_root;
  }
  return 1;
}
#else
static inline int reduce_narrow(const real *given, int count, int joining, const int width, real *R) {
  (void)given, (void)count, (void)joining, (void)width, (void)R;
  return 0;
}
#endif
