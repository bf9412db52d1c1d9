/* One sample's quadratic program: warm start, ADMM, polish. */
#include "NAME.h"
#include "numbers.h"

typedef QP_memory solver;

#include "tables.h"
#if LIVE
#include "solver/factoring/live-tables.h"
#endif
#include "solver/codes.h"
#include "solver/budget.h"
#include "solver/lanes.h"
#include "solver/vectors.h"
#include "solver/products.h"
#include "solver/problem.h"
#include "solver/factor.h"
#include "solver/kinds.h"
#include "solver/active-set.h"
#include "solver/candidate.h"
#include "solver/pivot.h"
#include "solver/polish.h"
#include "solver/admm.h"
#include "solver/predictor.h"
#include "solver/plan.h"
#if LIVE
#include "solver/factoring/live.h"
#endif

/* Most samples need no ADMM, so it follows the tables and the slopes only when it is about to run. */
static void make_admm_ready(solver *s) {
#if LIVE
  prepare_admm(s);
#endif
  follow_slopes(s);
}

static int iterate_and_polish(solver *s) {
  int outcome = NAME_INACCURATE;
  long length = ROUND_LENGTH;
  for (int round = 0; round < MOST_ROUNDS && outcome == NAME_INACCURATE; round++, length *= 4) {
    /* The factor may have aged or the guess misled, so a second round keeps neither. */
    if (round > 0) clear_set(s);
    if (round == 1) start_cold(s);
    if (round > 1) s->tolerance *= 10;
    outcome = iterate(s, length);
    hand_over(s);
    if (outcome == UNFINISHED) outcome = polish(s);
    else recover(s);
  }
  return outcome;
}

/* Finds the w that breaks the hard limits least. */
static int break_least(solver *s) {
  if (!CAN_RELAX || !can_relax(s)) return NAME_INFEASIBLE;
  relax(s);
  make_admm_ready(s);
  clear_set(s);
  start_cold(s);
  s->tolerance = STRICT;
  /* Limits that are ridden exactly can conflict by rounding alone, which a long chain of them magnifies. */
  return iterate_and_polish(s) == NAME_SOLVED && meets_hard_limits(s) ? NAME_SOLVED : NAME_INFEASIBLE;
}

/* Mends the guess with no ADMM, where that is likely to be quicker. */
static int polish_alone(solver *s) {
  const int limit = shed(s);
  if (limit != UNFINISHED) return limit;
  if (is_near(s)) return finish_polish(s, (long)ROWS + SPARE_STEPS);
#if LIVE
  return finish_polish(s, STEPS_ALONE + CARRIED);
#else
  return NAME_INACCURATE;
#endif
}

static int solve_exactly(solver *s) {
  s->tolerance = STRICT;
  narrow(s);
  predict_set(s);
  if (confirm(s)) return NAME_SOLVED;
  missed(s);
  int outcome = polish_alone(s);
  if (outcome == NAME_INACCURATE) {
    make_admm_ready(s);
    if (s->row_end > 0 && s->length < ENDLESS) start_from(s);
    else start_cold(s);
    outcome = iterate_and_polish(s);
  }
  learn(s);
  return outcome == NAME_INFEASIBLE ? break_least(s) : outcome;
}

static inline int has_new_limits(const solver *s) {
#if LIVE
  if (s->is_new) return 1;
#endif
  return s->limits_changed;
}

/* After limits were set or relaxed, or the tables that scale them have changed. */
static void follow_new_limits(solver *s) {
#if LIVE
  follow_tables(s);
#endif
  restore_slopes(s);
  refresh(s);
  s->limits_changed = 0;
}

/* Takes zeroed memory. */
void QP_prepare(solver *s) {
  s->most_steps = MOST_STEPS;
#if LIVE
  start_tables(s);
#endif
  QP_forget(s);
}

/* In the plant's units. The warm start is kept. */
void QP_set_limit(solver *s, int row, real min, real max) {
#if LIVE
  s->given_lower[row] = min;
  s->given_upper[row] = max;
#else
  s->lower[row] = min / unit[row];
  s->upper[row] = max / unit[row];
#endif
  s->limits_changed = 1;
}

/* Solves for `theta`, and forms the head of the answer. If anything overflows, the last answer stays. */
int QP_solve(solver *s) {
  s->iterations = s->polish_steps = 0;
#if LIVE
  if (!s->is_sound) return NAME_BAD_MEASUREMENT;
#endif
  if (has_new_limits(s) || s->relaxed) follow_new_limits(s);
  form_rows(s);
  const real squared_rows = squared_norm(s->v0, ROWS);
  if (!is_finite(squared_rows + squared_norm(s->theta, PARAMETERS))) return NAME_BAD_MEASUREMENT;
  int outcome = NAME_SOLVED;
  const real violation = largest_excess(s->v0, s->lower, s->upper);
  if (violation == 0) {
    QP_forget(s);
    clear(s->w, VARIABLE_ROOM);
    s->length = 0;
  } else {
    s->most_miss = MOST_MISS * (SQRT(squared_rows) + violation);
    outcome = solve_exactly(s);
  }
  if (accept_answer(s, violation > 0)) return outcome;
  QP_forget(s);
  return NAME_BAD_MEASUREMENT;
}

/* How far a row of the last answer may be from the optimum's, in the plant's units. */
real QP_doubt(const solver *s, int row) {
#if SINGLE
  /* Far from the origin, a float has too few digits left for the difference between a state and its reference. */
  return (slack(s) + EPSILON * magnitude_of(s, row)) * unit[row];
#else
  return slack(s) * unit[row];
#endif
}

/* How far the optimum would have to move to take a row off its limit, in the same units. */
real QP_force(const solver *s, int row) { return s->state[row] == FREE ? 0 : ABS(s->mu[row]) * unit[row]; }

/* Moves the warm start on by a sample that was not solved. */
void QP_pass(solver *s) {
  if (has_new_limits(s)) follow_new_limits(s);
  predict_set(s);
}

/* Forgets the warm start. */
void QP_forget(solver *s) {
  clear_set(s);
  reset_predictor(s);
}
