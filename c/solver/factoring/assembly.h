/*
 * One stage's matrices over [u; z], written out from the tables and the coefficients. Stages that are alike cost
 * nothing.
 */
enum { NEXT_TOP = ZERO_SIGNAL - STEP_RESULTS, LIMITED_TOP = NEXT_TOP + CARRIED };
enum { ANSWER_TOP = LIMITED_TOP + MOST_ROWS, COST_TOP = ANSWER_TOP + MOST_ANSWERS };

static inline real *assembled(solver *s, int row) { return s->assembled + row * WIDTH; }

static inline int is_result(int signal) { return signal >= STEP_RESULTS && signal < ZERO_SIGNAL; }

/* A row gains `scale` times a signal, of which only the part that depends on u and z matters here. */
static void add_signal(solver *s, int row, real scale, int signal) {
  if (signal < WIDTH) assembled(s, row)[signal] += scale;
  else if (is_result(signal)) add_row(assembled(s, row), scale, assembled(s, signal - STEP_RESULTS), WIDTH);
}

/* The same where it matters whether an input moves the sum at all, so a zero that rounding has blurred is made one. */
static void add_cancelling(solver *s, int row, real scale, int signal) {
  if (!is_result(signal)) add_signal(s, row, scale, signal);
  for (int j = 0; is_result(signal) && scale != 0 && j < WIDTH; j++) {
    const real term = scale * assembled(s, signal - STEP_RESULTS)[j], sum = assembled(s, row)[j] + term;
    assembled(s, row)[j] = ABS(sum) < CANCELLED * ABS(term) ? 0 : sum;
  }
}

static void write_dynamics(solver *s, int kind, int top) {
  s->step_top = top;
  s->dynamics_kind = dynamics_kind[kind];
  s->cost_kind = s->limited_kind = -1;
  clear(s->assembled, LIMITED_TOP * WIDTH);
  for (int j = 0; j < STEP_COLUMNS; j++) {
    const int signal = of_step[kind * STEP_COLUMNS + j];
    for (int i = 0; signal < WIDTH && i < STEP_ROWS; i++)
      assembled(s, i)[signal] += s->values[top + i * STEP_COLUMNS + j];
  }
#if ADJUSTMENT
  for (int j = 0; s->uses_sensors && j < SENSOR_COLUMNS; j++) {
    for (int i = 0; i < SENSOR_ROWS; i++) {
      add_cancelling(s, STEP_ROWS + i, s->values[SENSORS_AT + i * SENSOR_COLUMNS + j],
                     of_sensors[kind * SENSOR_COLUMNS + j]);
    }
  }
#endif
  for (int i = 0; i < CARRIED; i++) add_signal(s, NEXT_TOP + i, 1, next_signal[kind * CARRIED + i]);
}

static void write_cost(solver *s, int kind) {
  s->cost_kind = kind;
  s->is_cost_kept = 0;
  clear(assembled(s, COST_TOP), s->residual_count[kind] * WIDTH);
  for (int entry = s->entry_start[kind]; entry < s->entry_start[kind + 1]; entry++) {
    add_signal(s, COST_TOP + s->entry_residual[entry], s->share[entry], s->entry_plus[entry]);
    add_signal(s, COST_TOP + s->entry_residual[entry], -s->share[entry], s->entry_minus[entry]);
  }
}

static void write_limited(solver *s, int kind) {
  s->limited_kind = limited_kind[kind];
  clear(assembled(s, LIMITED_TOP), (COST_TOP - LIMITED_TOP) * WIDTH);
  for (int entry = kind * MOST_ENTRIES, end = entry + entry_count[kind]; entry < end; entry++) {
    add_cancelling(s, LIMITED_TOP + entry_row[entry], row_share[entry], row_signal[entry]);
  }
  for (int i = 0; i < answer_count[kind]; i++) add_signal(s, ANSWER_TOP + i, 1, answer_signal[kind * MOST_ANSWERS + i]);
}

/* Writes the next z, and whichever of the cost's residuals and the limited rows with the answer are wanted. */
static void assemble(solver *s, int stage, int wants_cost, int wants_limited) {
  const int kind = kind_of[stage], top = step_start(s, stage);
  if (dynamics_kind[kind] != s->dynamics_kind || top != s->step_top) write_dynamics(s, kind, top);
  if (wants_cost && kind != s->cost_kind) write_cost(s, kind);
  if (wants_limited && limited_kind[kind] != s->limited_kind) write_limited(s, kind);
}
