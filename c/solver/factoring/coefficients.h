/*
 * A stage is written on one vector of signals: [u; z; p; the step matrix's results; the sensor matrix's results; 0].
 * Tables name the signals for each kind of stage, and `values` has the numbers: first any weights and the plant as it
 * is written, then the sensor matrix, and last a step matrix for each of the first `plant_count` stages.
 */
enum { STEP_SIZE = STEP_ROWS * STEP_COLUMNS };

static inline int step_start(const solver *s, int stage) {
  return STEPS_AT + (stage < s->plant_count ? stage : s->plant_count - 1) * STEP_SIZE;
}

/* A weight is S'S, where S is this many rows of its own size, one after another. */
static inline real *root_of(solver *s, int weight) { return s->weight_roots + root_start[weight]; }

/*
 * The residuals of each kind of stage under the weights in force. Each entry adds share * (plus - minus) to one of
 * them.
 */
static void list_residuals(solver *s) {
  int entry = 0;
  for (int kind = 0; kind < KIND_COUNT; kind++) {
    int residual = 0;
    for (int term = 0, first = kind * MOST_RESIDUALS; term < term_count[kind]; term++) {
      const int weight = term_weight[kind * MOST_TERMS + term], size = weight_size[weight];
      const real *root = root_of(s, weight);
      for (int i = 0; i < s->rank[weight]; i++, residual++) {
        for (int j = 0; j < size; j++) {
          if (root[i * size + j] == 0) continue;
          s->entry_residual[entry] = residual;
          s->entry_plus[entry] = plus_signal[first + j];
          s->entry_minus[entry] = minus_signal[first + j];
          s->share[entry++] = root[i * size + j];
        }
      }
      first += size;
    }
    s->residual_count[kind] = residual;
    s->entry_start[kind + 1] = entry;
  }
}

/* Each weight starts as the identity. */
static void start_coefficients(solver *s) {
  for (int i = 0; i < STEPS_AT + STEP_SIZE; i++) s->values[i] = first_values[i];
  for (int weight = 0; weight < WEIGHT_COUNT; weight++) {
    s->rank[weight] = weight_size[weight];
    for (int i = 0; i < weight_size[weight]; i++) root_of(s, weight)[i * weight_size[weight] + i] = 1;
  }
  s->plant_count = 1;
  list_residuals(s);
}
