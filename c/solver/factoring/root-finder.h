/* Finds S with S'S = a weight, of the weight's rank, by Cholesky's method with the largest pivot first. */

/*
 * Brings the weight to a unit diagonal, so that the user's units do not change the verdict. False if it is plainly
 * wrong.
 */
static int take_scaled(const real *weight, int size, real *rest, real *sizes) {
  int is_convex = 1;
  clear(rest, size * size);
  for (int i = 0; i < size; i++) {
    const real diagonal = weight[i * size + i];
    if (!(diagonal >= 0)) is_convex = 0;
    sizes[i] = diagonal > 0 ? SQRT(diagonal) : 0;
    rest[i * size + i] = sizes[i] > 0 ? 1 : 0;
    for (int j = 0; j < i; j++) {
      const real below = weight[i * size + j], above = weight[j * size + i];
      const real largest = sizes[i] * sizes[j], mean = above / 2 + below / 2;
      const int is_bounded = ABS(mean) <= (1 + MOST_ASYMMETRY) * largest;
      if (!is_bounded || !(ABS(above - below) <= MOST_ASYMMETRY * largest)) is_convex = 0;
      if (is_bounded && largest > 0) rest[i * size + j] = rest[j * size + i] = mean / largest;
    }
  }
  return is_convex;
}

/*
 * Writes the root and its rank. Unless the matrix is symmetric and semidefinite, gives false and the root of one
 * nearby.
 */
static int find_root(solver *s, int weight, const real *matrix) {
  const int size = weight_size[weight];
  real *rest = s->work, *sizes = rest + size * size, *root = root_of(s, weight);
  int is_convex = take_scaled(matrix, size, rest, sizes), rank = 0;
  for (; rank < size; rank++, root += size) {
    int pivot = 0;
    for (int i = 1; i < size; i++) {
      if (rest[i * size + i] > rest[pivot * size + pivot]) pivot = i;
    }
    const real *own = rest + pivot * size, diagonal = own[pivot];
    if (!(diagonal > NEGLIGIBLE_PIVOT * (real)size)) break;
    const real length = SQRT(diagonal);
    for (int j = 0; j < size; j++) root[j] = own[j] / length * sizes[j];
    for (int i = 0; i < size; i++) {
      if (i != pivot && rest[i * size + pivot] != 0)
        add_row(rest + i * size, -rest[i * size + pivot] / diagonal, own, size);
    }
    for (int j = 0; j < size; j++) rest[pivot * size + j] = rest[j * size + pivot] = 0;
  }
  for (int i = 0; i < size; i++) {
    for (int j = 0; j <= i; j++) is_convex &= ABS(rest[i * size + j]) <= MOST_NEGATIVE * (real)size;
  }
  s->rank[weight] = rank;
  return is_convex;
}
