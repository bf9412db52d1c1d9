/* Runs the stages under the policy u = Tw + Kz, and then back again for the gradient of the cost in w. */

static void weigh(solver *s, int kind, const real *signals) {
  real *residuals = s->residuals + s->residual_total;
  clear(residuals, s->residual_count[kind]);
  for (int entry = s->entry_start[kind]; entry < s->entry_start[kind + 1]; entry++) {
    residuals[s->entry_residual[entry]] +=
        s->share[entry] * (signals[s->entry_plus[entry]] - signals[s->entry_minus[entry]]);
  }
  s->residual_total += s->residual_count[kind];
}

static void apply_matrices(const solver *s, int stage, real *signals) {
  const real *step = s->values + step_start(s, stage);
  const int kind = kind_of[stage];
  real operand[STEP_COLUMNS];
  for (int j = 0; j < STEP_COLUMNS; j++) operand[j] = signals[of_step[kind * STEP_COLUMNS + j]];
  for (int i = 0; i < STEP_ROWS; i++)
    signals[STEP_RESULTS + i] = dot_row(step + i * STEP_COLUMNS, operand, STEP_COLUMNS);
#if ADJUSTMENT
  if (!s->uses_sensors) return;
  for (int j = 0; j < SENSOR_COLUMNS; j++) operand[j] = signals[of_sensors[kind * SENSOR_COLUMNS + j]];
  for (int i = 0; i < SENSOR_ROWS; i++) {
    signals[SENSOR_RESULTS + i] = dot_row(s->values + SENSORS_AT + i * SENSOR_COLUMNS, operand, SENSOR_COLUMNS);
  }
#endif
}

static void simulate(solver *s, const real *w) {
  real signals[ZERO_SIGNAL + 1] = {0}, carried[WIDTH] = {0};
  for (int i = 0; i < CARRIED; i++) carried[INPUT_PLACES + i] = start_entry[i] < 0 ? 0 : s->theta[start_entry[i]];
  clear(s->free_rows, ROWS);
  s->residual_total = 0;
  for (int stage = 0; stage < STAGES; stage++) {
    const int kind = kind_of[stage], first = variable_start[stage], variables = variable_start[stage + 1] - first;
    for (int i = 0; i < variables && i < INPUT_PLACES; i++) carried[i] = w[first + i];
    copy(signals + INPUT_PLACES, carried + INPUT_PLACES, CARRIED);
    for (int i = 0; i < variables && i < INPUT_PLACES; i++)
      signals[i] = dot_row(s->policy + (first + i) * WIDTH, carried, WIDTH);
    for (int i = WIDTH; (stage == 0 || PARAMETER_STRIDE > 0) && i < STEP_RESULTS; i++) {
      signals[i] = s->theta[parameter_entry[(long)stage * PARAMETER_STRIDE + i - WIDTH]];
    }
    apply_matrices(s, stage, signals);
    weigh(s, kind, signals);
    for (int entry = kind * MOST_ENTRIES, end = entry + entry_count[kind]; entry < end; entry++) {
      s->free_rows[row_start[stage] + entry_row[entry]] += row_share[entry] * signals[row_signal[entry]];
    }
    for (int i = 0; i < answer_count[kind]; i++)
      s->free_answer[answer_start[stage] + i] = signals[answer_signal[kind * MOST_ANSWERS + i]];
    for (int i = 0; i < CARRIED; i++) carried[INPUT_PLACES + i] = signals[next_signal[kind * CARRIED + i]];
  }
}
#if ADJUSTMENT

static void apply_matrices_back(const solver *s, int stage, real *slopes) {
  const int kind = kind_of[stage];
  real operand[STEP_COLUMNS];
  if (s->uses_sensors) {
    weigh_rows(operand, slopes + SENSOR_RESULTS, SENSOR_ROWS, s->values + SENSORS_AT, SENSOR_COLUMNS, SENSOR_COLUMNS);
    for (int j = 0; j < SENSOR_COLUMNS; j++) slopes[of_sensors[kind * SENSOR_COLUMNS + j]] += operand[j];
  }
  weigh_rows(operand, slopes + STEP_RESULTS, STEP_ROWS, s->values + step_start(s, stage), STEP_COLUMNS, STEP_COLUMNS);
  for (int j = 0; j < STEP_COLUMNS; j++) slopes[of_step[kind * STEP_COLUMNS + j]] += operand[j];
}

/* Takes from w the gradient at the last simulation. The cost is |w - w*|^2/2 and a constant, so that leaves w*. */
static void take_gradient(solver *s, real *w) {
  real slopes[ZERO_SIGNAL + 1], carried[WIDTH] = {0};
  const real *residuals = s->residuals + s->residual_total;
  for (int stage = STAGES - 1; stage >= 0; stage--) {
    const int kind = kind_of[stage], first = variable_start[stage], variables = variable_start[stage + 1] - first;
    clear(slopes, ZERO_SIGNAL + 1);
    for (int i = 0; i < CARRIED; i++) slopes[next_signal[kind * CARRIED + i]] += carried[INPUT_PLACES + i];
#if PRICED
    for (int i = kind * MOST_ANSWERS, end = i + price_count[kind]; i < end; i++) {
      slopes[amount_signal[i]] += s->theta[parameter_entry[(long)stage * PARAMETER_STRIDE + price_signal[i] - WIDTH]];
    }
#endif
    residuals -= s->residual_count[kind];
    for (int entry = s->entry_start[kind]; entry < s->entry_start[kind + 1]; entry++) {
      const real slope = s->share[entry] * residuals[s->entry_residual[entry]];
      slopes[s->entry_plus[entry]] += slope;
      slopes[s->entry_minus[entry]] -= slope;
    }
    apply_matrices_back(s, stage, slopes);
    for (int i = 0; i < WIDTH; i++) carried[i] = i < INPUT_PLACES ? 0 : slopes[i];
    for (int i = 0; i < variables && i < INPUT_PLACES; i++)
      add_row(carried, slopes[i], s->policy + (first + i) * WIDTH, WIDTH);
    for (int i = 0; i < variables && i < INPUT_PLACES; i++) w[first + i] -= carried[i];
  }
}
#endif
