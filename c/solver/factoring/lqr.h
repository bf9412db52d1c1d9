/*
 * The stabilising solution of the algebraic Riccati equation. Newton's method finds it from any stabilising gain, and
 * unlike doubling needs neither an invertible R nor a Q that sees every mode.
 */
enum { PLACES = INPUT_PLACES, OBLONG = ORDER * PLACES };
/*
 * The weights of a first gain. Unit weights stabilise all that can be; where a marginal mode cannot be, Q may not see
 * it.
 */
enum { NUDGED, UNIT, UNIT_ON_INPUTS };

typedef struct {
  doubling inner;
  real *A, *Q, *P, *B, *K, *wide, *tall, *R, *input_cost, *curvature;
} lqr;

/* Its matrices, in the solver's work. P lies beyond what finding its root needs. */
static lqr lqr_in(solver *s) {
  real *a = s->work, *b = a + 10 * SQUARE, *c = b + 4 * OBLONG;
  const doubling inner = {a, a + SQUARE, a + 2 * SQUARE, a + 3 * SQUARE, a + 4 * SQUARE, a + 5 * SQUARE, a + 6 * SQUARE};
  return (lqr){.inner = inner, .A = a + 7 * SQUARE, .Q = a + 8 * SQUARE, .P = a + 9 * SQUARE,
               .B = b, .K = b + OBLONG, .wide = b + 2 * OBLONG, .tall = b + 3 * OBLONG,
               .R = c, .input_cost = c + PLACES * PLACES, .curvature = c + 2 * PLACES * PLACES};
}

/* K = inverse(R + B'PB) B'PA. */
static int find_gain(const lqr *q, const real *R, const real *P) {
  multiply(q->tall, P, ORDER, q->B, ORDER, ORDER, PLACES);
  transpose(q->wide, q->tall, PLACES, ORDER);
  multiply(q->curvature, q->wide, ORDER, q->B, PLACES, ORDER, PLACES);
  add_row(q->curvature, 1, R, PLACES * PLACES);
  multiply(q->K, q->wide, ORDER, q->A, PLACES, ORDER, ORDER);
  return divide_by(q->K, ORDER, q->curvature, PLACES);
}

static int find_first_gain(const lqr *q, int start) {
  const doubling *d = &q->inner;
  const real nudge = NUDGE * larger(norm_of(q->Q, ORDER, ORDER, ORDER), norm_of(q->R, PLACES, PLACES, PLACES));
  copy(d->A, q->A, SQUARE);
  scale_row(d->sum, start == UNIT ? 0 : 1, q->Q, SQUARE);
  add_to_diagonal(d->sum, ORDER, ORDER, start == NUDGED ? nudge : start == UNIT ? 1 : 0);
  scale_row(q->input_cost, start == NUDGED ? 1 : 0, q->R, PLACES * PLACES);
  add_to_diagonal(q->input_cost, PLACES, PLACES, start == NUDGED ? nudge : 1);
  copy(q->curvature, q->input_cost, PLACES * PLACES);
  transpose(q->wide, q->B, PLACES, ORDER);
  if (!divide_by(q->wide, ORDER, q->curvature, PLACES)) return 0;
  multiply(d->G, q->B, PLACES, q->wide, ORDER, PLACES, ORDER);
  symmetrise(d->G, ORDER);
  return run_doubling(d, 1, NEARLY_SETTLED) && find_gain(q, q->input_cost, d->sum);
}

static real take_newton_steps(const lqr *q) {
  const doubling *d = &q->inner;
  real change = ENDLESS;
  for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
    multiply(d->A, q->B, PLACES, q->K, ORDER, PLACES, ORDER);
    for (int i = 0; i < SQUARE; i++) d->A[i] = q->A[i] - d->A[i];
    transpose(q->tall, q->K, ORDER, PLACES);
    multiply(q->wide, q->R, PLACES, q->K, PLACES, PLACES, ORDER);
    multiply(d->sum, q->tall, PLACES, q->wide, ORDER, PLACES, ORDER);
    symmetrise(d->sum, ORDER);
    add_row(d->sum, 1, q->Q, SQUARE);
    if (!run_doubling(d, 0, SETTLED)) break;
    const real before = change;
    if (step == 0) clear(q->P, SQUARE);
    add_row(q->P, -1, d->sum, SQUARE);
    change = relative_size(q->P, d->sum);
    copy(q->P, d->sum, SQUARE);
    if (!find_gain(q, q->R, q->P)) return ENDLESS;
    if (change <= SETTLED || (change <= STALLED && change >= before)) break;
    if (change <= NEARLY_SETTLED && change <= STEEP_FALL * before) break;
  }
  return change;
}

/* Works in the plant's own units. Gives the last relative change in P: infinite if there is no P. */
static real solve_lqr(const lqr *q) {
  for (int i = 0; i < ORDER; i++) {
    for (int j = 0; j < ORDER; j++) q->A[i * ORDER + j] = q->A[i * ORDER + j] * own_unit[j] / own_unit[i];
    for (int j = 0; j < ORDER; j++) q->Q[i * ORDER + j] *= own_unit[i] * own_unit[j];
    for (int j = 0; j < PLACES; j++) q->B[i * PLACES + j] = q->B[i * PLACES + j] * own_unit[ORDER + j] / own_unit[i];
  }
  for (int i = 0; i < PLACES; i++) {
    for (int j = 0; j < PLACES; j++) q->R[i * PLACES + j] *= own_unit[ORDER + i] * own_unit[ORDER + j];
  }
  real change = ENDLESS;
  for (int start = NUDGED; start <= UNIT_ON_INPUTS; start++) {
    change = find_first_gain(q, start) ? take_newton_steps(q) : ENDLESS;
    if (change <= STALLED || (change < ENDLESS && start != NUDGED)) break;
  }
  for (int i = 0; i < ORDER; i++) {
    for (int j = 0; j < ORDER; j++) q->P[i * ORDER + j] /= own_unit[i] * own_unit[j];
  }
  return change;
}
