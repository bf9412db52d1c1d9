/* From readings, some of them missing or false, to the state and the offsets. */
#include "controller/filter.h"
#include "controller/sensors.h"
#include "controller/watch.h"
#if KALMAN
#include "controller/first-estimate.h"
#endif

/* Forgets the estimate, but not what is known of the sensors. */
static void restart_estimator(NAME_t *c, const real *guess, int is_with_input) {
  if (guess) copy(c->filter.estimate, guess, STATES);
  else copy(c->filter.estimate, model_resting, STATES);
  clear(c->filter.estimate + STATES, OFFSETS);
#if DOUBTS
  start_covariance(c);
#endif
  c->has_started = KALMAN && guess;
  c->is_handed_over = c->has_started && is_with_input;
  c->is_sceptical = c->has_unseen_doubt = 0;
}

/* Whether the readings can no longer vouch for the estimate. A measured state has no sensor but its own. */
static int is_lost(const NAME_t *c) {
  if (!KALMAN) return count_dead(c) > 0;
  const int is_undetectable = IS_RETUNED(c) && c->filter.is_capped;
  return count_dead(c) == MEASUREMENTS || c->has_unseen_doubt || is_undetectable;
}

/* Moves the estimate across the sample that has just ended. */
static void predict_estimator(NAME_t *c) {
  c->is_handed_over = 0;
  if (!c->has_started) return;
#if SCEPTICAL
  if (c->is_sceptical && !predict_filter(c, &c->sceptic)) c->is_sceptical = 0;
#endif
  /* An estimate that nothing is known of any more may have run far away, so the next readings start afresh. */
  if (predict_filter(c, &c->filter) && !(c->filter.is_capped && is_lost(c))) return;
  copy(c->filter.estimate, model_resting, STATES);
  clear(c->filter.estimate + STATES, OFFSETS);
  c->has_started = c->is_sceptical = 0;
}

/* A sample has no measurement at all. */
static void miss_estimator(NAME_t *c) {
  if (c->has_started) unsettle_filter(c, &c->filter);
#if SCEPTICAL
  if (c->is_sceptical) unsettle_filter(c, &c->sceptic);
#endif
}

static void start_estimator(NAME_t *c) {
  if (c->taken_count == 0 || (!KALMAN && !all_finite(c->last_reading, MEASUREMENTS))) return;
  c->has_started = 1;
  if (count_dead(c) == 0) c->has_unseen_doubt = 0;
#if KALMAN
  start_from_readings(c);
#else
  copy(c->filter.estimate, c->last_reading, STATES);
#endif
}
#if SCEPTICAL

/*
 * A second filter runs only while a sensor with stuckAfter repeats itself, and ignores those readings. If they prove
 * stuck it takes over, and so they leave no trace in the estimate.
 */
static void challenge_readings(NAME_t *c) {
  const int was_sceptical = c->is_sceptical;
  c->is_sceptical = (char)find_suspects(c);
  if (!c->is_sceptical) return;
  if (!was_sceptical) c->sceptic = c->filter;
  expect_filter(c, &c->sceptic);
  if (find_stuck(c)) {
    c->filter = c->sceptic;
    expect_filter(c, &c->filter);
  }
  correct_filter(c, &c->sceptic, c->trusted);
}
#endif

static void correct_estimator(NAME_t *c, const real *measurement) {
  screen_readings(c, measurement);
  expect_filter(c, &c->filter);
  if (!c->has_started) {
    start_estimator(c);
    return;
  }
#if TAKES_OVER
  if (c->is_handed_over && !IS_RETUNED(c)) infer_offsets(c);
#endif
  weigh_readings(c);
#if SCEPTICAL
  challenge_readings(c);
#endif
#if KALMAN
#if DOUBTS
  const int dead = count_dead(c);
  c->has_unseen_doubt = dead > 0 && dead < MEASUREMENTS && !c->filter.is_settled && has_unseen_doubt(c, &c->filter, c->dead);
#endif
#endif
  correct_filter(c, &c->filter, c->taken);
}
