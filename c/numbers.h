/* The working precision, and the loops that the controller and the solver both use. */
#include <math.h>
#include <string.h>

#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "Compile without -ffast-math and -ffinite-math-only: absent limits are infinities, and bad readings are NaN."
#endif

typedef NAME_real real;

#if SINGLE
#define EPSILON 1.1920929e-7f
#define ABS fabsf
#define SQRT sqrtf
#else
#define EPSILON 2.220446049250313e-16
#define ABS fabs
#define SQRT sqrt
/* If this line fails, the target's double is too short for these tolerances: generate the code with --float. */
typedef char double_has_64_bits[sizeof(double) == 8 ? 1 : -1];
#endif

#define ENDLESS ((real)INFINITY)

static inline int is_finite(real x) { return ABS(x) < ENDLESS; }

static inline real larger(real a, real b) { return a > b ? a : b; }

static inline real smaller(real a, real b) { return a < b ? a : b; }

static inline real clamp(real x, real least, real most) { return smaller(larger(x, least), most); }

static inline void clear(real *target, int count) {
  for (int i = 0; i < count; i++) target[i] = 0;
}

static inline void copy(real *restrict target, const real *restrict source, int count) {
  for (int i = 0; i < count; i++) target[i] = source[i];
}

static inline int all_finite(const real *x, int count) {
  int result = 1;
  for (int i = 0; i < count; i++) result &= is_finite(x[i]);
  return result;
}
