/* The model's own equations, plus what the estimated offsets add. Each row is over [x; u; d; offsets; 1; taps]. */
enum { ROW_INPUTS = STATES, ROW_DISTURBANCES = ROW_INPUTS + INPUTS, ROW_OFFSETS = ROW_DISTURBANCES + DISTURBANCES };
enum { ROW_CONSTANT = ROW_OFFSETS + OFFSETS, ROW_TAPS = ROW_CONSTANT + 1 };

/* In place of a stage: the plant of the sample that has just ended, which a change made since has not reached. */
enum { ACTED = -1 };
#if ADJUSTABLE

#define STEP_ROWS(c, stage) step_rows(c, stage)
#define SENSOR_ROWS(c) NAME_qp_sensor_matrix(&(c)->qp)

static const real *step_rows(const NAME_t *c, int stage) {
#if ESTIMATES
  if (stage == ACTED) return c->acted;
#endif
  return NAME_qp_step_matrix(&c->qp, stage);
}
#if ESTIMATES

/* The plant in force is the one that acts from now on. */
static void begin_sample(NAME_t *c) { copy(c->acted, step_rows(c, 0), STATES * ROW_STRIDE); }
#endif
#else

#define STEP_ROWS(c, stage) model_step
#if FORMS_OUTPUTS
#define SENSOR_ROWS(c) model_sensors
#endif
#endif
#if CAN_FOLLOW_STATE

/* y = Cx + outputOffset. */
static void outputs_of_state(const NAME_t *c, real *y, const real *x) {
  const real *row = SENSOR_ROWS(c);
  (void)c;
  for (int i = 0; i < OUTPUTS; i++, row += ROW_STRIDE) y[i] = dot(row[ROW_CONSTANT], row, x, STATES);
}
#endif

static void advance_state(const NAME_t *c, int stage, real *x, const real *u, const real *d, const real *offsets, const real *past) {
  const real *row = STEP_ROWS(c, stage);
  real next[STATES];
  (void)c, (void)stage;
  for (int i = 0; i < STATES; i++, row += ROW_STRIDE) {
    real sum = row[ROW_CONSTANT] + dot(0, row, x, STATES);
    sum += dot(0, row + ROW_INPUTS, u, INPUTS);
    sum += dot(0, row + ROW_DISTURBANCES, d, DISTURBANCES);
    sum += dot(0, row + ROW_OFFSETS, offsets, OFFSETS);
    next[i] = sum + dot(0, row + ROW_TAPS, past + HISTORY, TAPS);
  }
  copy(x, next, STATES);
}
#if PREDICTS

/* How an error in the state and the offsets shows in these rows. */
static void pass_error(real *to, const real *row, int count, const real *x, const real *offsets) {
  for (int i = 0; i < count; i++, row += ROW_STRIDE) to[i] = dot(dot(0, row, x, STATES), row + ROW_OFFSETS, offsets, OFFSETS);
}

static void outputs_of(const NAME_t *c, real *y, const real *x, const real *u, const real *d, const real *offsets, const real *past) {
  const real *row = SENSOR_ROWS(c);
  (void)c;
  pass_error(y, row, OUTPUTS, x, offsets);
  for (int i = 0; i < OUTPUTS; i++, row += ROW_STRIDE) {
    y[i] += row[ROW_CONSTANT];
    y[i] += dot(0, row + ROW_INPUTS, u, INPUTS);
    y[i] += dot(0, row + ROW_DISTURBANCES, d, DISTURBANCES);
    y[i] += dot(0, row + ROW_TAPS, past + HISTORY, TAPS);
  }
}
#endif
