/* Tables that change while the solver runs, as the rest of it sees them. */

/* Scales the limits and, after a change, forgets what was worked out from the old tables. */
static void follow_tables(solver *s) {
  for (int row = 0; row < ROWS; row++) {
    const real scale = s->scale[row], slope = given_slope[row] * unit[row];
    s->lower[row] = scale > 0 ? s->given_lower[row] * scale : -ENDLESS;
    s->upper[row] = scale > 0 ? s->given_upper[row] * scale : ENDLESS;
    stated_slope[row] = SINGLE_PRECISION && given_slope[row] < ENDLESS ? smaller(slope, STEEPEST) : slope;
#if SQUARED
    s->compliance[row] = given_compliance[row] * scale * scale;
#endif
  }
  if (!s->is_new) return;
  s->is_new = s->is_ready_for_admm = 0;
  factor_clear(s);
#if FILTER
  s->factored_stages = 0;
#endif
  s->is_unfactored = 1;
}

/* H is made only when a sample turns out to need it. */
static void prepare_admm(solver *s) {
  if (s->is_ready_for_admm) return;
  factor_for_admm(s);
  s->is_ready_for_admm = 1;
}

static void start_tables(solver *s) {
  for (int row = 0; row < ROW_ROOM; row++) W[row] = tuned_W[row];
  start_coefficients(s);
  s->is_new = 1;
#if ADJUSTMENT
  start_adjustment(s);
#else
  factor_stages(s);
#endif
}
#if ADJUSTMENT

#include "solver/factoring/changes.h"
#else

/* The stage's [cost; rows; answer] over [variables; theta], row after row. */
real *QP_stage_matrix(solver *s) { return s->values + STEPS_AT; }

/* After anything but 0, write a sound matrix and call this again. */
int QP_refactor(solver *s) {
  QP_complete_answer(s);
  s->is_new = 1;
  return factor_stages(s);
}
#endif
