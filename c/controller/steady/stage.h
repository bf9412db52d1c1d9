/*
 * Writes the targets' problem for the plant and the weights in force: [cost; limit rows; answer] over
 * [freedoms; reference; disturbances; offsets; 1; state], where the answer is [x; y; u].
 */
#define STEADY_COLUMNS (INPUTS + REFERENCES + FORCINGS + STATES)
#define STEADY_ANSWERS (MISSES > 0 ? 2 * REFERENCES + INPUTS : REFERENCES)

/*
 * Each aim counts this much beside the one before. That matters only while a limit binds, and then an offset goes as
 * its square. A third aim only settles what the weights leave open, so it need be no smaller.
 */
#define PREFERENCE ((real)1e-4)
#define TIE_BREAK ((real)1e-2)
/* A freedom moves an aim only if this share of its effect is its own. */
#if SINGLE
#define OWN_SHARE 1e-5f
#else
#define OWN_SHARE 1e-9
#endif

typedef struct {
  const design_t *design;
  real *cost, *answer;
  int stride;
  preferences_t preferences;
  unsigned char is_tally[STATES];
  real weighed[REFERENCES];
  /* What each freedom did to the present aim before the others' shares were taken out of it. */
  real effects[INPUTS];
} steady_t;

static void clear_stage(steady_t *s) {
  for (int i = 0; i < INPUTS + STEADY_ROWS + STEADY_ANSWERS; i++) clear(s->cost + i * s->stride, STEADY_COLUMNS);
}

/* A cost of inputs alone has no steady state to aim at, so the references stay as they are. */
static int pass_on(steady_t *s) {
  clear_stage(s);
  for (int j = 0; j < INPUTS; j++) s->cost[j * s->stride + j] = 1;
  for (int i = 0; i < REFERENCES; i++) s->answer[i * s->stride + INPUTS + i] = 1;
  return 1;
}

/* Marks the states that only add something up, unheeded by the dynamics, the cost and the limits. */
static int find_tallies(steady_t *s) {
  const design_t *design = s->design;
  int is_any_new = 0;
  for (int j = 0; j < STATES; j++) {
    int is_heeded = s->is_tally[j] || entry_of(design->state_weight, j, j) > 0;
    for (int i = 0; i < STATES; i++) is_heeded |= !s->is_tally[i] && entry_of(design->step, i, j) != (real)(i == j);
    for (int row = 0; row < STEADY_ROWS; row++) is_heeded |= steady_rows[row * REFERENCES + j] != 0;
    for (int i = 0; i < OUTPUTS; i++) {
      if (entry_of(design->sensors, i, j) == 0) continue;
      is_heeded |= s->preferences.held_weight[i] > 0 || entry_of(design->output_weight, i, i) > 0;
      for (int row = 0; row < STEADY_ROWS; row++) is_heeded |= steady_rows[row * REFERENCES + STATES + i] != 0;
    }
    if (!is_heeded) is_any_new = s->is_tally[j] = 1;
  }
  return is_any_new;
}

/* The root of the aim's cost for a unit of this freedom. It leaves the form's product in `weighed`. */
static real effect_of(steady_t *s, int aim, int freedom) {
  real change[REFERENCES], square = 0;
  for (int i = 0; i < REFERENCES; i++) change[i] = s->answer[i * s->stride + freedom];
  weigh_change(&s->preferences, aim, s->design, change, s->weighed);
  for (int i = 0; i < REFERENCES; i++) square += change[i] * s->weighed[i];
  return SQRT(larger(square, 0));
}

/* A step of Gram and Schmidt: the strongest freedom left gets a residual, which the others then leave as it is. */
static int take_freedom(steady_t *s, int aim, int place) {
  real best = 0, *residual = s->cost + place * s->stride;
  int chosen = place;
  for (int j = place; j < INPUTS; j++) {
    const real effect = effect_of(s, aim, j);
    if (!(effect > best && effect > OWN_SHARE * s->effects[j])) continue;
    best = effect;
    chosen = j;
  }
  if (best == 0) return 0;
  s->effects[chosen] = s->effects[place];
  for (int i = 0; i < REFERENCES; i++) {
    real *row = s->answer + i * s->stride;
    const real entry = row[chosen];
    row[chosen] = row[place];
    row[place] = entry / best;
  }
  effect_of(s, aim, place);
  for (int i = 0; i < REFERENCES; i++) {
    const real *row = s->answer + i * s->stride;
    for (int j = 0; j < STEADY_COLUMNS; j++) residual[j] = added(residual[j], s->weighed[i] * row[j]);
    residual[INPUTS + i] = -s->weighed[i];
  }
  for (int j = 0; j < INPUTS; j++) {
    if (j == place) continue;
    for (int i = 0; i < REFERENCES; i++) {
      real *row = s->answer + i * s->stride;
      row[j] = added(row[j], -residual[j] * row[place]);
    }
    residual[j] = 0;
  }
  return 1;
}

/* Makes these residuals change by at most `ceiling`, unless it is 0, for a unit of steady state. Gives the least. */
static real scale_residuals(steady_t *s, int first, int end, real ceiling) {
  real shortest = ENDLESS, longest = 0;
  for (int j = first; j < end; j++) {
    real length = 0;
    for (int i = 0; i < REFERENCES; i++) length += ABS(s->answer[i * s->stride + j]) / steady_units[i];
    shortest = smaller(shortest, length);
    longest = larger(longest, length);
  }
  const real factor = ceiling > 0 ? ceiling * shortest : 1;
  for (int i = first; i < end; i++) {
    for (int j = 0; j < STEADY_COLUMNS; j++) s->cost[i * s->stride + j] *= factor;
  }
  return factor / longest;
}
#if KEEPS_REFERENCES || MISSES > 0
#include "controller/steady/misses.h"

/* What the first aim misses is made good in x and y, or else left for hold_ground to make good in part. */
static void write_misses(steady_t *s, int tracking) {
#if KEEPS_REFERENCES
  make_good(s->cost, s->stride, tracking, s->answer, s->answer);
#else
  real *shift = s->answer + REFERENCES * s->stride;
  make_good(s->cost, s->stride, tracking, s->answer, shift);
  for (int k = 0; k < tracking; k++) {
    effect_of(s, TRACKING, k);
    for (int j = 0; j < STATES; j++) {
      for (int i = 0; i < OUTPUTS; i++) s->weighed[j] += s->weighed[STATES + i] * entry_of(s->design->sensors, i, j);
    }
    write_miss(s->cost + k * s->stride, s->stride, s->answer, shift + (STATES + OUTPUTS + 2 * k) * s->stride, s->weighed);
  }
#endif
}
#endif

static void write_steady_rows(steady_t *s) {
  for (int row = 0; row < STEADY_ROWS; row++) {
    real *to = s->cost + (INPUTS + row) * s->stride;
    for (int i = 0; i < REFERENCES; i++) {
      const real share = steady_rows[row * REFERENCES + i], *from = s->answer + i * s->stride;
      for (int j = 0; j < STEADY_COLUMNS && share != 0; j++) to[j] = added(to[j], share * from[j]);
    }
  }
}

static int attempt_stage(steady_t *s, real *work) {
  real least = 0;
  int taken = 0, tracking = 0;
  clear_stage(s);
  if (!solve_rest(s->design, s->is_tally, work, s->answer, s->stride)) return 0;
  for (int aim = TRACKING, aims = 0; aim <= TIES; aim++) {
    const int first = taken;
    for (int j = first; j < INPUTS; j++) s->effects[j] = effect_of(s, aim, j);
    while (taken < INPUTS && take_freedom(s, aim, taken)) taken++;
    if (aim == TRACKING) tracking = taken;
    if (tracking < s->preferences.held) return 0;
    if (taken > first) least = scale_residuals(s, first, taken, (aims++ == 2 ? TIE_BREAK : PREFERENCE) * least);
  }
  write_steady_rows(s);
#if KEEPS_REFERENCES || MISSES > 0
  write_misses(s, tracking);
#endif
  return taken == INPUTS;
}

/* `work` has room for STEADY_WORK numbers. Gives 0 if the inputs cannot hold the outputs, and then `stage` is spoilt. */
static int fill_steady_stage(const design_t *design, real *work, real *stage, int stride) {
  steady_t s;
  memset(&s, 0, sizeof s);
  s.design = design;
  s.cost = stage;
  s.answer = stage + (INPUTS + STEADY_ROWS) * stride;
  s.stride = stride;
  follow_weights(&s.preferences, design);
  if (s.preferences.held == 0 && !s.preferences.weighs_states && !s.preferences.weighs_outputs) return pass_on(&s);
  /* Tallies are brought to rest where the inputs can do that too, and otherwise run on. */
  if (s.preferences.held > 0 && attempt_stage(&s, work)) return 1;
  for (int pass = 0; pass < STATES; pass++) {
    if (!find_tallies(&s)) break;
  }
  return attempt_stage(&s, work);
}
