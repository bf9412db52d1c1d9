/* Four numbers side by side. Both versions round alike, so a desktop computes what the chip will, bit for bit. */
#if defined(__GNUC__) && defined(__AVX__)
typedef real lanes __attribute__((vector_size(4 * sizeof(real))));

static inline lanes four(real a, real b, real c, real d) { return (lanes){a, b, c, d}; }

static inline lanes plus(lanes x, lanes y) { return x + y; }

static inline lanes minus(lanes x, lanes y) { return x - y; }

static inline lanes times(lanes x, lanes y) { return x * y; }

#if SINGLE
static inline lanes larger_lanes(lanes x, lanes y) { return __builtin_ia32_maxps(x, y); }
#else
static inline lanes larger_lanes(lanes x, lanes y) { return __builtin_ia32_maxpd256(x, y); }
#endif

static inline real total(lanes x) { return (x[0] + x[2]) + (x[1] + x[3]); }

/* Adds x's pairs, one after the other, to the first half of the sum, and y's to the second. */
static inline lanes plus_pairs(lanes sum, lanes x, lanes y) {
  return sum + four(x[0], x[1], y[0], y[1]) + four(x[2], x[3], y[2], y[3]);
}

static inline lanes load(const real *source) {
  lanes x;
  memcpy(&x, source, sizeof x);
  return x;
}

static inline void store(real *target, lanes x) { memcpy(target, &x, sizeof x); }

typedef real pair __attribute__((vector_size(2 * sizeof(real))));

/* Two numbers from `source`, and the two that lie eight further on. */
static inline lanes load_pairs(const real *source) {
  pair x, y;
  memcpy(&x, source, sizeof x);
  memcpy(&y, source + 8, sizeof y);
  return four(x[0], x[1], y[0], y[1]);
}

/* y + a times a row of a tile, + b times the next. A tile is four columns of four. */
static inline lanes plus_two_rows(lanes y, const real *row, real a, real b) {
  const lanes even = load_pairs(row), odd = load_pairs(row + 4);
  return y + a * four(even[0], odd[0], even[2], odd[2]) + b * four(even[1], odd[1], even[3], odd[3]);
}
#else
typedef struct {
  real a, b, c, d;
} lanes;

static inline lanes four(real a, real b, real c, real d) { return (lanes){a, b, c, d}; }

static inline lanes plus(lanes x, lanes y) { return four(x.a + y.a, x.b + y.b, x.c + y.c, x.d + y.d); }

static inline lanes times(lanes x, lanes y) { return four(x.a * y.a, x.b * y.b, x.c * y.c, x.d * y.d); }

static inline lanes minus(lanes x, lanes y) { return four(x.a - y.a, x.b - y.b, x.c - y.c, x.d - y.d); }

static inline lanes larger_lanes(lanes x, lanes y) {
  return four(larger(x.a, y.a), larger(x.b, y.b), larger(x.c, y.c), larger(x.d, y.d));
}

static inline real total(lanes x) { return (x.a + x.c) + (x.b + x.d); }

static inline lanes plus_pairs(lanes sum, lanes x, lanes y) {
  return four(sum.a + x.a + x.c, sum.b + x.b + x.d, sum.c + y.a + y.c, sum.d + y.b + y.d);
}

static inline lanes plus_two_rows(lanes y, const real *row, real a, real b) {
  return four(y.a + a * row[0] + b * row[1], y.b + a * row[4] + b * row[5], y.c + a * row[8] + b * row[9],
              y.d + a * row[12] + b * row[13]);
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
