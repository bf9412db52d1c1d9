/* A matrix for each stage, so that all is linear in the horizon. */

/* Rewrites one of the assembly's rows under the stage's policy, as a line of the stage's panels. */
static void put_line(solver *s, real *panels, int line, int row, real scale, const real *policy, int variables) {
  real closed[WIDTH], *target = panels + (long)(line & ~3) * STAGE_WIDTH + (line & 3);
  const real *open = assembled(s, row);
  copy(closed, open, WIDTH);
  clear(closed, variables);
  for (int j = 0; j < variables; j++) {
    if (open[j] != 0) add_row(closed, open[j], policy + j * WIDTH, WIDTH);
  }
  for (int j = 0; j < CARRIED; j++) target[4 * j] = scale * closed[INPUT_PLACES + j];
  for (int j = 0; j < variables; j++) target[4 * (CARRIED_ROOM + j)] = scale * closed[j];
}

static void measure_stage(solver *s, int stage, const real *policy, int variables) {
  real sum[SPREAD_STRIDE];
  const real *line = assembled(s, LIMITED_TOP);
  enter_stage(s, policy, variables);
  for (int row = row_start[stage]; row < row_start[stage + 1]; row++, line += WIDTH) {
    times_spread(s, sum, line);
    take_unit(s, row, sum, line);
  }
  leave_stage(s, assembled(s, NEXT_TOP));
}

/* Writes F and V, or else H. */
static void write_maps(solver *s, const real *policies, int is_F) {
  start_spread(s);
  for (int stage = 0; stage < STAGES; stage++) {
    const real *policy = policies + variable_start[stage] * WIDTH;
    const int variables = variable_start[stage + 1] - variable_start[stage], first = row_start[stage];
    real *rows = (is_F ? s->F_values : s->H_values) + F_start[stage], *answers = s->V_values + V_start[stage];
    assemble(s, stage, 0, 1);
    if (is_F) measure_stage(s, stage, policy, variables);
    for (int i = 0; i < CARRIED; i++) put_line(s, rows, i, NEXT_TOP + i, 1, policy, variables);
    for (int i = 0; i < row_start[stage + 1] - first; i++) {
      put_line(s, rows, CARRIED_ROOM + i, LIMITED_TOP + i, s->scale[first + i], policy, variables);
    }
    if (!is_F) continue;
    copy(answers, rows, CARRIED_ROOM * STAGE_WIDTH);
    for (int i = 0; i < answer_count[kind_of[stage]]; i++)
      put_line(s, answers, CARRIED_ROOM + i, ANSWER_TOP + i, 1, policy, variables);
  }
}
