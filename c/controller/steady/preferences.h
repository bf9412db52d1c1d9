/* What the weights in force ask of a steady state: for each aim, a quadratic form on its errors in [x; y; u]. */

/* The aims of a target, most pressing first. Each is met as well as the ones before it allow. */
enum { TRACKING, EFFORT, TIES };
enum { NEVER_HELD, HELD_IF_WEIGHTED, ALWAYS_HELD };

/* In a tie, the states count this much beside the inputs. */
#define OF_STATES ((real)1e-3)

typedef struct {
  int held, weighs_states, weighs_outputs, uses_output_weight;
  /* Each held output's weight, and 0 for the others. */
  real held_weight[OUTPUTS];
} preferences_t;

static int has_diagonal(view_t weight, int size) {
  for (int i = 0; i < size; i++) {
    if (entry_of(weight, i, i) > 0) return 1;
  }
  return 0;
}

/* An output's own weight or, where no output has one, its states'. */
static real weight_of(const preferences_t *p, int output, const design_t *design) {
  const real *row = design->sensors.values + output * design->sensors.stride;
  real seen = 0, size = 0;
  if (p->weighs_outputs) return entry_of(design->output_weight, output, output);
  for (int i = 0; i < STATES; i++) {
    size += row[i] * row[i];
    for (int j = 0; j < STATES; j++) seen += row[i] * entry_of(design->state_weight, i, j) * row[j];
  }
  return seen > 0 ? seen / size / size : 0;
}

static void follow_weights(preferences_t *p, const design_t *design) {
  int is_any_unweighted = 0;
  p->weighs_states = has_diagonal(design->state_weight, STATES);
  p->weighs_outputs = has_diagonal(design->output_weight, OUTPUTS);
  for (int i = 0; i < OUTPUTS; i++) {
    p->held_weight[i] = steady_hold[i] == NEVER_HELD ? 0 : weight_of(p, i, design);
    if (steady_hold[i] == ALWAYS_HELD && p->held_weight[i] == 0) is_any_unweighted = 1;
  }
  p->uses_output_weight = p->weighs_outputs && !is_any_unweighted;
  p->held = 0;
  for (int i = 0; i < OUTPUTS; i++) {
    if (p->held_weight[i] == 0 && steady_hold[i] != ALWAYS_HELD) continue;
    if (is_any_unweighted) p->held_weight[i] = 1 / (steady_units[STATES + i] * steady_units[STATES + i]);
    p->held++;
  }
}

static void weigh_part(view_t weight, int start, int end, const real *change, real *result) {
  for (int i = start; i < end; i++) {
    for (int j = start; j < end; j++) result[i] = added(result[i], entry_of(weight, i - start, j - start) * change[j]);
  }
}

/* The aim's form times a change in [x; y; u]. */
static void weigh_change(const preferences_t *p, int aim, const design_t *design, const real *change, real *result) {
  clear(result, REFERENCES);
  if (aim == TIES) {
    for (int i = 0; i < REFERENCES; i++) {
      const real share = (i < STATES ? OF_STATES : (real)(i >= STATES + OUTPUTS)) / steady_units[i];
      result[i] = share * share * change[i];
    }
  } else if (aim == TRACKING && p->held > 0) {
    for (int i = 0; i < OUTPUTS; i++) {
      for (int j = 0; j < OUTPUTS && p->held_weight[i] > 0; j++) {
        const real own = i == j ? p->held_weight[i] : 0;
        const real weight = p->uses_output_weight && p->held_weight[j] > 0 ? entry_of(design->output_weight, i, j) : own;
        result[STATES + i] = added(result[STATES + i], weight * change[STATES + j]);
      }
    }
  } else {
    weigh_part(design->state_weight, 0, STATES, change, result);
    weigh_part(design->output_weight, STATES, STATES + OUTPUTS, change, result);
    if (aim == EFFORT) weigh_part(design->input_weight, STATES + OUTPUTS, REFERENCES, change, result);
  }
}
