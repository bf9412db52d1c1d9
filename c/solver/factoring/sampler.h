/*
 * From a plant as it is written, [A B E offset] about the operating point, to a step matrix in absolute units,
 * [A B E offsetOnState drift taps]. Leaves [A - I, B E offset] at the start of the work.
 */
static int sample_plant(solver *s, const real *plant, real *step) {
  const real *held = s->work;
  for (int j = 0; j < INPUT_PLACES; j++) {
    if (dead_fraction[j] == 0) continue;
    /* The older value acts for the first part of the sample, and the newer for the rest. */
    if (!hold(s, plant, (1 - dead_fraction[j]) * PERIOD)) return 0;
    for (int i = 0; i < STEP_ROWS; i++)
      step[i * STEP_COLUMNS + newer_column[j]] = held[i * WRITTEN_COLUMNS + STEP_ROWS + j];
  }
  if (!IS_CONTINUOUS) {
    copy(s->work, plant, WRITTEN_SIZE);
    add_to_diagonal(s->work, STEP_ROWS, WRITTEN_COLUMNS, -1);
  } else if (!hold(s, plant, PERIOD)) return 0;
  for (int i = 0; i < STEP_ROWS; i++, held += WRITTEN_COLUMNS, step += STEP_COLUMNS) {
    /* With I taken from A first, an integrator's drift is exactly zero, however far away the operating point is. */
    real drift = 0;
    for (int j = 0; j < WRITTEN_COLUMNS; j++) drift += held[j] * rest_point[j];
    if (!is_finite(drift)) return 0;
    step[DRIFT_COLUMN] = drift;
    copy(step, held, STEP_ROWS);
    step[i] = IS_CONTINUOUS ? held[i] + 1 : plant[i * WRITTEN_COLUMNS + i];
    for (int j = 0; j < INPUT_PLACES; j++) {
      if (dead_fraction[j] == 0) step[newer_column[j]] = held[STEP_ROWS + j];
      else step[older_column[j]] = held[STEP_ROWS + j] - step[newer_column[j]];
    }
    for (int j = STEP_ROWS + INPUT_PLACES; j < WRITTEN_COLUMNS - 1; j++) step[j] = held[j];
  }
  return 1;
}

/* Makes the written plant, and the C among the sensors, the plant of every stage. */
static int take_plant(solver *s) {
  real *sensors = s->values + SENSORS_AT;
  if (!sample_plant(s, s->values + WRITTEN_AT, s->values + STEPS_AT)) return OVERFLOWS;
  if (!is_stabilisable(s)) return NOT_STABILISABLE;
#if FIXES_OUTPUT
  for (int i = 0; i < SENSOR_ROWS; i++) {
    real offset = output_level[i];
    for (int j = 0; j < STEP_ROWS; j++) offset += sensors[i * SENSOR_COLUMNS + j] * rest_point[j];
    sensors[i * SENSOR_COLUMNS + DRIFT_COLUMN] = offset;
  }
#endif
  return all_finite(sensors, SENSOR_ROWS * SENSOR_COLUMNS) ? ACCEPTED : OVERFLOWS;
}

static int take_stage(solver *s, const real *plant, int stage) {
  real *step = s->values + STEPS_AT + stage * STEP_SIZE;
  /* The offsets' columns are the same at every stage. */
  if (stage > 0) copy(step, s->values + STEPS_AT, STEP_SIZE);
  return sample_plant(s, plant, step) ? ACCEPTED : OVERFLOWS;
}
