/*
 * The inverse of M_AA is T'T, with T the inverse of the Cholesky factor. A solve is then two products, where
 * substitution would wait on each entry in turn. T is stored row after row, each padded to a multiple of four, and
 * is zero outside its triangle.
 */
static inline real *row_of_T(solver *s, int row) {
  const long panel = row >> 2;
  return s->T + (panel + 1) * (8 * panel + 4 * (row & 3));
}

/* result = T'T given, four rows of T at a time. */
static void multiply_triangles(solver *s, const real *given, real *result) {
  for (int top = 0; top < s->size; top += 4) {
    const int width = top + 4;
    const real *a = row_of_T(s, top), *b = a + width, *c = b + width, *d = c + width;
    lanes ab = all(0), cd = ab;
    for (int j = 0; j < width; j += 4) {
      const lanes part = load(given + j);
      ab = plus_pairs(ab, times(load(a + j), part), times(load(b + j), part));
      cd = plus_pairs(cd, times(load(c + j), part), times(load(d + j), part));
    }
    real pairs[8];
    store(pairs, ab);
    store(pairs + 4, cd);
    const real halfway[4] = {pairs[0] + pairs[1], pairs[2] + pairs[3], pairs[4] + pairs[5], pairs[6] + pairs[7]};
    store(result + top, all(0));
    for (int j = 0; j < width; j += 4) {
      const lanes upper = plus(times(all(halfway[0]), load(a + j)), times(all(halfway[1]), load(b + j)));
      const lanes lower = plus(times(all(halfway[2]), load(c + j)), times(all(halfway[3]), load(d + j)));
      store(result + j, plus(load(result + j), plus(upper, lower)));
    }
  }
}

/* Solves M_AA result = given. */
static void factor_solve(solver *s, real *given, real *result) {
  /* Zero times a leftover infinity would spoil the last panel. */
  for (int i = s->size; (i & 3) != 0 && i < MEMBER_ROOM; i++) given[i] = 0;
  multiply_triangles(s, given, result);
}

/* Adds a row whose projection on the members is p, with `pivot` the squared length of what is left of it. */
static void factor_append(solver *s, int row, real pivot) {
  real *line = row_of_T(s, s->size);
  const real scale = 1 / SQRT(pivot);
  for (int i = 0; i < s->size; i++) line[i] = -scale * s->p[i];
  line[s->size] = scale;
  s->members[s->size++] = (NAME_index)row;
}

/* Adds a guessed row, unless it is close to dependent on the members. */
static int factor_admit(solver *s, int row) {
  if (leaves_no_room_for(s, row) || s->size >= MEMBER_ROOM) return 0;
  overlaps(s, row, s->residual);
  factor_solve(s, s->residual, s->p);
  real pivot = 1 + compliance_of(row), length = 1;
  for (int i = 0; i < s->size; i++) {
    pivot -= s->residual[i] * s->p[i];
    length += s->p[i] * s->p[i];
  }
  if (!(pivot > LEAST_PIVOT * length)) return 0;
  factor_append(s, row, pivot);
  return 1;
}

/* A dependent row is refused when it is admitted, so none is ever found later. */
static int factor_prune(solver *s) {
  (void)s;
  return -1;
}

/* A Givens rotation of `carry` with a row, which is written to a new place. */
static inline void rotate_rows(const real *from, real *to, real *carry, int count, real cosine, real sine) {
  int i = 0;
  for (; i + 4 <= count; i += 4) {
    const lanes kept = load(carry + i), entry = load(from + i);
    store(carry + i, plus(times(all(cosine), kept), times(all(sine), entry)));
    store(to + i, plus(times(all(cosine), entry), times(all(-sine), kept)));
  }
  for (; i < count; i++) {
    const real kept = carry[i], entry = from[i];
    carry[i] = cosine * kept + sine * entry;
    to[i] = cosine * entry - sine * kept;
  }
}

/* Rotates the leaving column into one carried row, which is then dropped. Later rows move up and close the gap. */
static void factor_remove(solver *s, int position) {
  real *carry = s->spare;
  real *above = row_of_T(s, position);
  real gathered = above[position], squared = gathered * gathered;
  clear(carry, MEMBER_ROOM);
  copy(carry, above, position);
  for (int row = position + 1; row < s->size; row++) {
    real *line = row_of_T(s, row);
    const real entry = line[position];
    squared += entry * entry;
    const real length = SQRT(squared), cosine = gathered / length, sine = entry / length;
    rotate_rows(line, above, carry, position, cosine, sine);
    rotate_rows(line + position + 1, above + position, carry + position, row - position, cosine, sine);
    gathered = length;
    above = line;
  }
  clear(above, s->size);
  forget_member(s, position);
}

static void factor_clear(solver *s) {
  memset(s->T, 0, (size_t)(row_of_T(s, s->size) - s->T) * sizeof(real));
  s->size = 0;
}
