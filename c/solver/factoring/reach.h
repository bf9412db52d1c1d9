/* Tells whether a plant plainly has a growing mode that no input moves. The basis spans what the inputs reach. */
static void remove_reached(real *row, const real *basis, int count) {
  for (int other = 0; other < count; other++, basis += STEP_ROWS) {
    real share = 0;
    for (int j = 0; j < STEP_ROWS; j++) share += row[j] * basis[j];
    add_row(row, -share, basis, STEP_ROWS);
  }
}

/* Whether the row after the basis is new. If so it joins it. */
static int offer(real *basis, int count) {
  real *row = basis + count * STEP_ROWS;
  const real whole = dot_row(row, row, STEP_ROWS);
  remove_reached(row, basis, count);
  const real left = dot_row(row, row, STEP_ROWS);
  if (!(left > NEW_SHARE * NEW_SHARE * whole)) return 0;
  scale_row(row, 1 / SQRT(left), row, STEP_ROWS);
  return 1;
}

/* The work starts with [A - I, B]. */
static int is_stabilisable(solver *s) {
  enum { N = STEP_ROWS };
  const real *plant = s->work;
  real *basis = s->work + WRITTEN_SIZE, *power = basis + N * N, *square = power + N * N;
  int count = 0;
  for (int j = 0; j < INPUT_PLACES && count < N; j++) {
    for (int i = 0; i < N; i++) basis[count * N + i] = plant[i * WRITTEN_COLUMNS + N + j] / own_unit[i];
    count += offer(basis, count);
  }
  /* Directions are rows, so they are multiplied by the transpose. */
  for (int i = 0; i < N; i++) {
    for (int j = 0; j < N; j++) power[j * N + i] = plant[i * WRITTEN_COLUMNS + j] * own_unit[j] / own_unit[i];
  }
  for (int next = 0; next < count && count < N; next++) {
    weigh_rows(basis + count * N, basis + next * N, N, power, N, N);
    count += offer(basis, count);
  }
  if (count == N) return 1;
  add_to_diagonal(power, N, N, 1);
  for (int i = 0; i < N; i++) remove_reached(power + i * N, basis, count);
  scale_row(power, 1 / LEAST_GROWTH, power, N * N);
  for (int i = 0; i < SQUARINGS && norm_of(power, N, N, N) >= 1; i++) {
    multiply(square, power, N, power, N, N, N);
    copy(power, square, N * N);
  }
  return norm_of(power, N, N, N) < 1;
}
