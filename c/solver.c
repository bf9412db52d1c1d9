/* One sample's quadratic program: warm start, ADMM, polish. */
#include "NAME.h"
#include "numbers.h"

typedef QP_memory solver;

#include "tables.h"
#include "solver/tolerances.h"
#include "solver/lanes.h"
#include "solver/products.h"
#include "solver/factor.h"
#include "solver/kinds.h"
#include "solver/problem.h"
#include "solver/active-set.h"
#include "solver/candidate.h"
#include "solver/pivot.h"
#include "solver/polish.h"
#include "solver/admm.h"
#include "solver/predictor.h"

/* After rounding defeats a polish, ADMM goes on for longer, and the next polish is given ten times the tolerance. */
enum { MOST_ROUNDS = 4 };

static int iterate_and_polish(solver *s) {
  int outcome = NAME_INACCURATE;
  long length = ROUND_LENGTH;
  s->tolerance = STRICT;
  for (int round = 0; round < MOST_ROUNDS && outcome == NAME_INACCURATE; round++, length *= 4) {
    /* The factor may have aged or the guess misled, so a second round keeps neither. */
    if (round > 0) free_all(s);
    if (round == 1) start_cold(s);
    if (round > 1) s->tolerance *= 10;
    const int is_within_budget = iterate(s, length);
    hand_over(s);
    if (!is_within_budget) recover_w(s);
    outcome = is_within_budget ? polish(s) : NAME_ITERATION_LIMIT;
  }
  return outcome;
}

/* Finds the w that breaks the hard limits least. */
static int break_least(solver *s) {
  relax(s);
  free_all(s);
  start_cold(s);
  /* Limits that are ridden exactly can conflict by rounding alone, which a long chain of them magnifies. */
  return iterate_and_polish(s) == NAME_SOLVED && meets_hard_limits(s) ? NAME_SOLVED : NAME_INFEASIBLE;
}

/* The largest row at the unconstrained optimum, or the largest limit that one has passed. */
static real largest_row(const solver *s) {
  real largest = 0;
  for (int row = 0; row < ROWS; row++) {
    largest = larger(largest, larger(ABS(s->v0[row]), larger(s->lower[row], -s->upper[row])));
  }
  return largest;
}

static int solve_with_limits(solver *s) {
  s->most_miss = MOST_MISS * largest_row(s);
  s->tolerance = STRICT;
  if (s->widened) refresh(s);
  predict_set(s);
  if (s->row_end > 0 && confirm(s)) return NAME_SOLVED;
  if (s->row_end > 0 && s->length < ENDLESS) start_from_candidate(s);
  else start_cold(s);
  if (!s->shifting) remember_guesses(s);
  const int outcome = iterate_and_polish(s);
  learn_from_miss(s);
  return outcome == NAME_INFEASIBLE && CAN_RELAX ? break_least(s) : outcome;
}

static int is_within_limits(const solver *s, const real *v) {
  for (int row = 0; row < ROWS; row++) {
    if (v[row] < s->lower[row] || v[row] > s->upper[row]) return 0;
  }
  return 1;
}

static void restore_slopes(solver *s) {
  for (int row = 0; row < ROWS; row++) {
    s->slope[row] = stated_slope[row];
    s->reach[row] = stated_slope[row] / W[row];
  }
  refresh(s);
  s->slopes_are_stale = 0;
}

static void form_answer(solver *s, int length) {
  form_free_answer(s, length);
  forward(&V, s->answer_w, VARIABLES, s->answer, s->answer, length);
}

/* Takes zeroed memory. */
void QP_prepare(solver *s) {
  s->most_steps = MOST_STEPS;
  QP_forget(s);
}

/* Takes each channel's limits, in the plant's units. */
void QP_follow_limits(solver *s, const real *min, const real *max) {
  for (int row = 0; row < ROWS; row++) {
    const real least = min[row_channel[row]], most = max[row_channel[row]];
    /* The inputs are the first channels. */
    const real margin = row_channel[row] < NAME_INPUTS && is_finite(most - least) ? INPUT_MARGIN * (most - least) : 0;
    s->lower[row] = (least + margin) / unit[row];
    s->upper[row] = (most - margin) / unit[row];
  }
  s->slopes_are_stale = 1;
}

/* Solves for `theta`, and forms the head of the answer. If anything overflows, the last answer stays. */
int QP_solve(solver *s) {
  s->iterations = s->polish_steps = 0;
  if (s->slopes_are_stale) restore_slopes(s);
  form_rows(s);
  if (!all_finite(s->theta, PARAMETER_ROOM) || !is_finite(dot(s->v0, s->v0, ROWS))) return NAME_BAD_MEASUREMENT;
  int outcome = NAME_SOLVED;
  if (is_within_limits(s, s->v0)) {
    QP_forget(s);
    clear(s->w, VARIABLE_ROOM);
    s->length = 0;
  } else {
    outcome = solve_with_limits(s);
  }
  if (!is_finite(dot(s->w, s->w, VARIABLES))) {
    QP_forget(s);
    return NAME_BAD_MEASUREMENT;
  }
  keep_optimum(s);
  copy(s->answer_w, s->w, VARIABLE_ROOM);
  form_answer(s, HEAD_LENGTH);
  return outcome;
}

/* How far a row of the last answer may be from the optimum's, in the plant's units. */
real QP_doubt(const solver *s, int row) {
#if SINGLE
  /* Far from the origin, a float has too few digits left for the difference between a state and its reference. */
  return (s->tolerance * s->length + EPSILON * magnitude_of(s, row)) * unit[row];
#else
  return s->tolerance * s->length * unit[row];
#endif
}

/* How far the optimum would have to move to take a row off its limit, in the same units. */
real QP_force(const solver *s, int row) { return s->state[row] == FREE ? 0 : ABS(s->mu[row]) * unit[row]; }

void QP_complete_answer(solver *s) { form_answer(s, ANSWER_LENGTH); }

/* Moves the warm start on by a sample that was not solved. */
void QP_pass(solver *s) {
  if (s->slopes_are_stale) restore_slopes(s);
  predict_set(s);
}

/* Forgets the warm start. */
void QP_forget(solver *s) {
  free_all(s);
  s->shifting = 1;
  s->guesses_end = 0;
}
