/* Four numbers side by side. Both versions round alike, so a desktop computes what the chip will, bit for bit. */
#if defined(__GNUC__) && defined(__AVX__)
typedef real lanes __attribute__((vector_size(4 * sizeof(real))));

static inline lanes four(real a, real b, real c, real d) { return (lanes){a, b, c, d}; }

static inline lanes plus(lanes x, lanes y) { return x + y; }

static inline lanes times(lanes x, lanes y) { return x * y; }

static inline real total(lanes x) { return (x[0] + x[1]) + (x[2] + x[3]); }

static inline lanes totals(lanes a, lanes b, lanes c, lanes d) {
  const lanes ab = four(a[0], b[0], a[2], b[2]) + four(a[1], b[1], a[3], b[3]);
  const lanes cd = four(c[0], d[0], c[2], d[2]) + four(c[1], d[1], c[3], d[3]);
  return four(ab[0], ab[1], cd[0], cd[1]) + four(ab[2], ab[3], cd[2], cd[3]);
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

static inline real total(lanes x) { return (x.a + x.b) + (x.c + x.d); }

static inline lanes totals(lanes a, lanes b, lanes c, lanes d) { return four(total(a), total(b), total(c), total(d)); }

static inline lanes load(const real *source) { return four(source[0], source[1], source[2], source[3]); }

static inline void store(real *target, lanes x) {
  target[0] = x.a;
  target[1] = x.b;
  target[2] = x.c;
  target[3] = x.d;
}
#endif

static inline lanes all(real x) { return four(x, x, x, x); }
