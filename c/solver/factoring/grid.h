/* Small dense matrices, row after row. No operand is the target. */

/* Only the first `inner` of a's columns are read. */
static void multiply(real *target, const real *a, int a_columns, const real *b, int rows, int inner, int columns) {
  for (int i = 0; i < rows; i++) weigh_rows(target + i * columns, a + i * a_columns, inner, b, columns, columns);
}

/* The sizes are the target's. */
static void transpose(real *target, const real *a, int rows, int columns) {
  for (int i = 0; i < rows; i++) {
    for (int j = 0; j < columns; j++) target[i * columns + j] = a[j * rows + i];
  }
}

static void symmetrise(real *a, int size) {
  for (int i = 0; i < size; i++) {
    for (int j = 0; j < i; j++) a[i * size + j] = a[j * size + i] = a[i * size + j] / 2 + a[j * size + i] / 2;
  }
}

static void add_to_diagonal(real *a, int rows, int columns, real value) {
  for (int i = 0; i < rows; i++) a[i * columns + i] += value;
}

/* The largest sum of a row's first `count` entries, without their signs. It is NaN if any of them is. */
static real norm_of(const real *a, int rows, int columns, int count) {
  real largest = 0;
  for (int i = 0; i < rows; i++) {
    real sum = 0;
    for (int j = 0; j < count; j++) sum += ABS(a[i * columns + j]);
    if (sum > largest || sum != sum) largest = sum;
  }
  return largest;
}

static void exchange_rows(real *a, int columns, int one, int other) {
  for (int j = 0; j < columns; j++) {
    const real entry = a[one * columns + j];
    a[one * columns + j] = a[other * columns + j];
    a[other * columns + j] = entry;
  }
}

/* Replaces b by inverse(a) b, by elimination with row exchanges, which destroys a. False if a is singular. */
static int divide_by(real *b, int columns, real *a, int size) {
  for (int column = 0; column < size; column++) {
    int pivot = column;
    for (int i = column + 1; i < size; i++) {
      if (ABS(a[i * size + column]) > ABS(a[pivot * size + column])) pivot = i;
    }
    if (!(ABS(a[pivot * size + column]) > 0)) return 0;
    exchange_rows(a, size, column, pivot);
    exchange_rows(b, columns, column, pivot);
    for (int i = column + 1; i < size; i++) {
      const real share = -a[i * size + column] / a[column * size + column];
      if (share == 0) continue;
      add_row(a + i * size, share, a + column * size, size);
      add_row(b + i * columns, share, b + column * columns, columns);
    }
  }
  for (int i = size - 1; i >= 0; i--) {
    for (int j = i + 1; j < size; j++) add_row(b + i * columns, -a[i * size + j], b + j * columns, columns);
    scale_row(b + i * columns, 1 / a[i * size + i], b + i * columns, columns);
  }
  return 1;
}
