/* The structure-preserving doubling algorithm for P = sum + A'P inverse(I + GP) A. P takes the sum's place. */
enum { ORDER = TERMINAL_SIZE, SQUARE = ORDER * ORDER };

typedef struct {
  real *A, *G, *sum, *transposed, *damped, *one, *other;
} doubling;

static void multiply_squares(real *target, const real *a, const real *b) {
  multiply(target, a, ORDER, b, ORDER, ORDER, ORDER);
}

/* The size of `change` on the unit diagonal of P. Entries that are dying out are judged against the largest. */
static real relative_size(const real *change, const real *P) {
  real largest = 0, squared = 0;
  for (int i = 0; i < ORDER; i++) largest = larger(largest, P[i * ORDER + i]);
  const real least = DYING * largest + TINY_WEIGHT;
  for (int i = 0; i < ORDER; i++) {
    const real own = ABS(P[i * ORDER + i]) + least;
    for (int j = 0; j <= i; j++)
      squared += change[i * ORDER + j] / own * (change[i * ORDER + j] / (ABS(P[j * ORDER + j]) + least));
  }
  return SQRT(squared);
}

/* Forms inverse(I + G sum) A, and moves G on. */
static int damp(const doubling *d) {
  multiply_squares(d->one, d->G, d->sum);
  add_to_diagonal(d->one, ORDER, ORDER, 1);
  clear(d->damped, SQUARE);
  add_to_diagonal(d->damped, ORDER, ORDER, 1);
  if (!divide_by(d->damped, ORDER, d->one, ORDER)) return 0;
  multiply_squares(d->one, d->damped, d->G);
  multiply_squares(d->other, d->one, d->transposed);
  multiply_squares(d->one, d->A, d->other);
  symmetrise(d->one, ORDER);
  add_row(d->G, 1, d->one, SQUARE);
  copy(d->one, d->damped, SQUARE);
  multiply_squares(d->damped, d->one, d->A);
  return 1;
}

/* Without G it solves a Lyapunov equation. False if P grows without end. */
static int run_doubling(const doubling *d, int has_G, real tolerance) {
  const real *damped = has_G ? d->damped : d->A;
  for (int step = 0; step < MOST_DOUBLINGS; step++) {
    transpose(d->transposed, d->A, ORDER, ORDER);
    if (has_G && !damp(d)) return 0;
    multiply_squares(d->one, d->sum, damped);
    multiply_squares(d->other, d->transposed, d->one);
    symmetrise(d->other, ORDER);
    add_row(d->sum, 1, d->other, SQUARE);
    const real change = relative_size(d->other, d->sum);
    if (change <= tolerance) return 1;
    if (!(change < ENDLESS)) return 0;
    multiply_squares(d->one, d->A, damped);
    copy(d->A, d->one, SQUARE);
  }
  return 0;
}
