/* Solves a plant's equations at rest for all but as many of [x; u] as there are inputs. */
#define VARIABLES (STATES + INPUTS)
#define FORCINGS (DISTURBANCES + OFFSETS + 1)
#define REST_WIDTH (VARIABLES + FORCINGS + STATES)

/* A difference that is this small beside its terms is a zero that rounding has blurred. */
#if SINGLE
#define CANCELLED 1e-6f
#else
#define CANCELLED 1e-12
#endif

typedef struct {
  const real *values;
  int stride;
} view_t;

/* The plant and the weights in force: [A B E offsets drift taps], [C D F offsets constant taps], and full matrices. */
typedef struct {
  view_t step, sensors, state_weight, output_weight, input_weight;
} design_t;

static inline real entry_of(view_t view, int i, int j) { return view.values[i * view.stride + j]; }

static inline real added(real sum, real term) { return ABS(sum + term) <= CANCELLED * ABS(term) ? 0 : sum + term; }

static inline real unit_of(int variable) { return steady_units[variable < STATES ? variable : OUTPUTS + variable]; }

static void fold(real *row, view_t view, int from) {
  for (int j = 0; j < REST_WIDTH; j++) row[j] = j < REST_WIDTH - STATES ? entry_of(view, from, j) : 0;
  for (int tap = 0; tap < STEADY_TAPS; tap++) {
    real *entry = row + steady_tap_columns[tap];
    *entry = added(*entry, entry_of(view, from, REST_WIDTH - STATES + tap));
  }
}

/* Rest says nothing of a state that nothing changes, so that one stays what it is now. Gives the equation's size. */
static real bring_to_rest(real *row, int state, int is_tally) {
  real size = 0;
  row[state] = added(row[state], -1);
  for (int j = 0; j < VARIABLES; j++) size = larger(size, ABS(row[j]) * unit_of(j));
  if (!is_tally && size != 0) return size;
  clear(row, REST_WIDTH);
  row[state] = -1;
  row[REST_WIDTH - STATES + state] = is_tally ? 0 : 1;
  return unit_of(state);
}

/* One step of Gauss and Jordan, on the largest entry in the plant's own units. */
static int eliminate(real *work, real *sizes, int *equation_of) {
  real best = 0;
  int row = 0, column = 0;
  for (int i = 0; i < STATES; i++) {
    for (int j = 0; j < VARIABLES && sizes[i] > 0; j++) {
      const real merit = ABS(work[i * REST_WIDTH + j]) * unit_of(j) / sizes[i];
      if (!(merit > best)) continue;
      best = merit;
      row = i;
      column = j;
    }
  }
  if (best == 0) return 0;
  real *source = work + row * REST_WIDTH;
  const real scale = -1 / source[column];
  source[column] = sizes[row] = 0;
  equation_of[column] = row;
  for (int j = 0; j < REST_WIDTH; j++) source[j] *= scale;
  for (real *target = work; target < work + (STATES + OUTPUTS) * REST_WIDTH; target += REST_WIDTH) {
    const real share = target[column];
    target[column] = 0;
    for (int j = 0; j < REST_WIDTH && share != 0; j++) target[j] = added(target[j], share * source[j]);
  }
  return 1;
}

/* Copies a solved row or, where there is none, says that the variable is a freedom. A freedom has its own unit. */
static void write_rest(const real *from, int variable, const int *equation_of, real *to) {
  for (int j = 0; j < VARIABLES; j++) {
    if (equation_of[j] < 0) *to++ = (from ? from[j] : (real)(j == variable)) * unit_of(j);
  }
  if (from) copy(to + REFERENCES, from + VARIABLES, REST_WIDTH - VARIABLES);
}

/* Writes [x; y; u] into the cleared rows of `answer`. The tallies are taken as 0. Gives 0 if it is singular. */
static int solve_rest(const design_t *design, const unsigned char *is_tally, real *work, real *answer, int stride) {
  real sizes[STATES];
  int equation_of[VARIABLES];
  for (int i = 0; i < STATES; i++) fold(work + i * REST_WIDTH, design->step, i);
  for (int i = 0; i < OUTPUTS; i++) fold(work + (STATES + i) * REST_WIDTH, design->sensors, i);
  for (int i = 0; i < STATES; i++) sizes[i] = bring_to_rest(work + i * REST_WIDTH, i, is_tally[i]);
  for (int j = 0; j < VARIABLES; j++) equation_of[j] = -1;
  for (int count = 0; count < STATES; count++) {
    if (!eliminate(work, sizes, equation_of)) return 0;
  }
  for (int j = 0; j < VARIABLES; j++) {
    const real *from = equation_of[j] < 0 ? NULL : work + equation_of[j] * REST_WIDTH;
    write_rest(from, j, equation_of, answer + (j < STATES ? j : OUTPUTS + j) * stride);
  }
  for (int i = STATES; i < STATES + OUTPUTS; i++) write_rest(work + i * REST_WIDTH, -1, equation_of, answer + i * stride);
  return 1;
}
