/* Four numbers side by side. Both versions round alike, so a desktop computes what the chip will, bit for bit. */
#if defined(__GNUC__) && defined(__AVX__)
typedef real lanes __attribute__((vector_size(4 * sizeof(real))));

static inline lanes four(real a, real b, real c, real d) { return (lanes){a, b, c, d}; }

static inline lanes plus(lanes x, lanes y) { return x + y; }

static inline lanes times(lanes x, lanes y) { return x * y; }

static inline real total(lanes x) { return (x[0] + x[2]) + (x[1] + x[3]); }

/* Adds x's pairs, one after the other, to the first half of the sum, and y's to the second. */
static inline lanes plus_pairs(lanes sum, lanes x, lanes y) {
  return sum + four(x[0], x[1], y[0], y[1]) + four(x[2], x[3], y[2], y[3]);
}

/* Adds a's numbers, one after another, to y's first, b's to its second, and so on. */
static inline lanes plus_in_turn(lanes y, lanes a, lanes b, lanes c, lanes d) {
  const lanes ac = four(a[0], a[1], c[0], c[1]), bd = four(b[0], b[1], d[0], d[1]);
  const lanes ca = four(a[2], a[3], c[2], c[3]), db = four(b[2], b[3], d[2], d[3]);
  y = y + four(ac[0], bd[0], ac[2], bd[2]) + four(ac[1], bd[1], ac[3], bd[3]);
  return y + four(ca[0], db[0], ca[2], db[2]) + four(ca[1], db[1], ca[3], db[3]);
}

static inline lanes load(const real *source) {
  lanes x;
  memcpy(&x, source, sizeof x);
  return x;
}

static inline void store(real *target, lanes x) { memcpy(target, &x, sizeof x); }
#else
typedef struct {
  real a, b, c, d;
} lanes;

static inline lanes four(real a, real b, real c, real d) { return (lanes){a, b, c, d}; }

static inline lanes plus(lanes x, lanes y) { return four(x.a + y.a, x.b + y.b, x.c + y.c, x.d + y.d); }

static inline lanes times(lanes x, lanes y) { return four(x.a * y.a, x.b * y.b, x.c * y.c, x.d * y.d); }

static inline real total(lanes x) { return (x.a + x.c) + (x.b + x.d); }

static inline lanes plus_pairs(lanes sum, lanes x, lanes y) {
  return four(sum.a + x.a + x.c, sum.b + x.b + x.d, sum.c + y.a + y.c, sum.d + y.b + y.d);
}

static inline real in_turn(real y, lanes x) { return y + x.a + x.b + x.c + x.d; }

static inline lanes plus_in_turn(lanes y, lanes a, lanes b, lanes c, lanes d) {
  return four(in_turn(y.a, a), in_turn(y.b, b), in_turn(y.c, c), in_turn(y.d, d));
}

static inline lanes load(const real *source) { return four(source[0], source[1], source[2], source[3]); }

static inline void store(real *target, lanes x) {
  target[0] = x.a;
  target[1] = x.b;
  target[2] = x.c;
  target[3] = x.d;
}
#endif

static inline lanes all(real x) { return four(x, x, x, x); }
