/*
 * The stages of a problem as they were written: sparse, and shared by those that are alike. [p; u; z] lies in one
 * buffer and moves down it by SLIDE at each stage, so the shift register at the end of z is never copied.
 */

/* The sparse matrices that each kind of stage has, in order. The gradient of its cost is PULL' RESIDUALS [p; u; z]. */
enum { OF_NEXT, OF_ROWS, OF_ANSWER, OF_RESIDUALS, OF_PULL, SECTIONS };

/* u = Tw + Kz at each stage. A stage has one row [T K] for each variable, less the trailing zeros that they share. */
typedef struct {
  const gain_place *start;
  const gain_place *width;
  const real *values;
} stage_gains;

/* Goes to a stage, with z zero there and, for a sweep backwards, in all that it will slide over. */
static void begin_at(solver *s, int stage) {
  s->stage = stage;
  s->at = STAGED_HEAD + (long)(STAGED_STAGES - stage) * SLIDE;
  for (long i = s->at; i < BUFFER_LENGTH; i++) s->buffer[i] = 0;
}

static inline int variables_here(const solver *s) {
  return staged_variable_start[s->stage + 1] - staged_variable_start[s->stage];
}

/* The first row of one of this stage's sections. The next section's is where it ends. */
static inline int first_of(const solver *s, int section) { return section_start[stage_kind[s->stage] * SECTIONS + section]; }

/* Sets u from z and w, which is zero from `variable_end` on, and leaves p zero. */
static void decide(solver *s, const stage_gains *gains, const real *w, int variable_end) {
  const int count = variables_here(s), first = staged_variable_start[s->stage], width = (int)gains->width[s->stage];
  const real *line = gains->values + gains->start[s->stage];
  real *u = s->buffer + s->at - count;
  clear(u - STAGED_PARAMETERS, STAGED_PARAMETERS);
  for (int i = 0; i < count; i++) u[i] = first + i < variable_end ? w[first + i] : 0;
  for (int i = 0; i < count; i++, line += width) s->scratch[i] = dot_at(line, u, width);
  for (int i = 0; i < count; i++) u[i] = s->scratch[i];
}

static inline real value_of(const solver *s, int row) {
  real sum = 0;
  for (long i = entry_start[row]; i < entry_start[row + 1]; i++) sum += entry_value[i] * s->buffer[s->at + entry_column[i]];
  return sum;
}

/* What a row's value would be if none of its terms cancelled. */
static real size_of(const solver *s, int row) {
  real sum = 0;
  for (long i = entry_start[row]; i < entry_start[row + 1]; i++) {
    sum += ABS(entry_value[i] * s->buffer[s->at + entry_column[i]]);
  }
  return sum;
}

/* The transpose of value_of. */
static inline void spread_over(solver *s, int row, real amount) {
  if (amount == 0) return;
  for (long i = entry_start[row]; i < entry_start[row + 1]; i++) s->buffer[s->at + entry_column[i]] += amount * entry_value[i];
}

static void advance_stage(solver *s) {
  const int first = first_of(s, OF_NEXT);
  for (int i = 0; i < COMPUTED; i++) s->scratch[i] = value_of(s, first + i);
  s->at -= SLIDE;
  s->stage++;
  copy(s->buffer + s->at, s->scratch, COMPUTED);
}

/* The transpose of advance_stage: the buffer holds a gradient, which this takes back by a stage. */
static void retreat_stage(solver *s) {
  copy(s->scratch, s->buffer + s->at, COMPUTED);
  clear(s->buffer + s->at + SLIDE - STAGED_HEAD, STAGED_HEAD - SLIDE + COMPUTED);
  s->at += SLIDE;
  s->stage--;
  const int first = first_of(s, OF_NEXT);
  for (int i = 0; i < COMPUTED; i++) spread_over(s, first + i, s->scratch[i]);
}

/* The transpose of decide: takes the gradient from this stage's part of w. */
static void account(solver *s, const stage_gains *gains, real *w) {
  const int count = variables_here(s), first = staged_variable_start[s->stage], width = (int)gains->width[s->stage];
  const real *line = gains->values + gains->start[s->stage];
  real *u = s->buffer + s->at - count;
  for (int i = 0; i < count; i++) {
    s->scratch[i] = u[i];
    u[i] = 0;
  }
  for (int i = 0; i < count; i++, line += width) add_scaled_at(u, s->scratch[i], line, width);
  for (int i = 0; i < count; i++) w[first + i] -= u[i];
}
