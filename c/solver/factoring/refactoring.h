/* Makes the solver's tables from the stages and their coefficients. */

/* The first `count` unreduced rows are written already. */
static int eliminate_stage(solver *s, int stage, int count, real *policy) {
  const int first = variable_start[stage], residuals = s->residual_count[kind_of[stage]];
  const int is_shared = stage >= s->plant_count && kind_of[stage - 1] == kind_of[stage];
  if (!s->is_cost_kept) copy(s->unreduced + count * WIDTH, assembled(s, COST_TOP), residuals * WIDTH);
  /* A cost that stages share is made a triangle once. */
  if (is_shared && !s->is_cost_kept && 2 * residuals > WIDTH) {
    reduce(s->unreduced + count * WIDTH, residuals, 0, WIDTH, s->kept_cost);
    s->is_cost_kept = 1;
  }
  if (!s->is_cost_kept) count += residuals;
  return eliminate(s, count, assembled(s, NEXT_TOP), variable_start[stage + 1] - first, policy + first * WIDTH);
}

/* Makes all but H. After a refusal the tables are spoilt, until coefficients that were accepted are factored again. */
static int factor_stages(solver *s) {
  s->is_sound = 0;
  s->step_top = -1;
  start_riccati(s);
  for (int stage = STAGES - 1; stage >= 0; stage--) {
    assemble(s, stage, 1, 0);
    if (!eliminate_stage(s, stage, 0, s->policy)) return UNDETERMINED;
  }
  if (!is_finite(dot_row(s->policy, s->policy, VARIABLES * WIDTH))) return OVERFLOWS;
  s->passes = s->least_share < ILL_CONDITIONED ? CAREFUL_PASSES : LEAST_PASSES;
  start_units(s);
  write_maps(s, s->policy, 1);
  s->is_sound = (char)finish_units(s);
  return s->is_sound ? ACCEPTED : OVERFLOWS;
}

/* H is the F of the same problem with |v|^2/2 in the metric W added to its cost. */
static void factor_for_admm(solver *s) {
  s->step_top = -1;
  start_riccati(s);
  for (int stage = STAGES - 1; stage >= 0; stage--) {
    const int first = row_start[stage], count = row_start[stage + 1] - first;
    assemble(s, stage, 1, 1);
    for (int i = 0; i < count; i++) {
      scale_row(s->unreduced + i * WIDTH, SQRT(W[first + i]) * s->scale[first + i], assembled(s, LIMITED_TOP + i),
                WIDTH);
    }
    eliminate_stage(s, stage, count, s->admm_policy);
  }
  write_maps(s, s->admm_policy, 0);
}
