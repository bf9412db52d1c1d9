/* For a short horizon, where finding the norms of F's rows leaves the rows themselves. Writes F and V, or else H. */
static void write_maps(solver *s, const real *policy, int is_F) {
  start_spread(s);
  for (int stage = 0; stage < STAGES; stage++) {
    assemble(s, stage, 0, 1);
    enter_stage(s, policy + variable_start[stage] * WIDTH, variable_start[stage + 1] - variable_start[stage]);
    const real *line = assembled(s, LIMITED_TOP);
    for (int row = row_start[stage]; row < row_start[stage + 1]; row++, line += WIDTH) {
      real *values = (is_F ? s->F_values : s->H_values) + F_start[row];
      times_spread(s, values, line);
      if (is_F) take_unit(s, row, values, line);
      scale_row(values, s->scale[row], values, padded(s->spread_columns));
    }
    line = assembled(s, ANSWER_TOP);
    for (int row = answer_start[stage]; is_F && row < answer_start[stage + 1]; row++, line += WIDTH) {
      times_spread(s, s->V_values + V_start[row], line);
    }
    leave_stage(s, assembled(s, NEXT_TOP));
  }
}
