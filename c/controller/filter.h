/* A Kalman filter for the state and the offsets. While every reading comes, its gain is the steady one. */
typedef NAME_filter_memory kalman_filter;
#if DOUBTS
#include "controller/covariance.h"
#endif
#if WEIGHS_SUBSETS
#include "controller/subset-gain.h"
#endif

/* Whether the compiled gain is for another plant. A measured state's gain is the same for any. */
#if RETUNES
#define IS_RETUNED(c) (c)->is_plant_changed
#else
#define IS_RETUNED(c) 0
#endif
#if DOUBTS

/* Begins with the covariance that is steady for the plant in force. */
static void start_covariance(NAME_t *c) {
  kalman_filter *f = &c->filter;
  settle_covariance(f);
#if RETUNES
  if (!IS_RETUNED(c)) return;
  begin_sample(c);
  unsettle_covariance(c, f);
  expect_covariance(c, f, 0);
  clear(f->surprises, MEASUREMENTS);
  for (int k = 0, calm = 0; k < MOST_SETTLING && calm <= ESTIMATED; k++) {
    copy(f->expected, f->variances, MEASUREMENTS);
    correct_covariance(f, NULL);
    predict_covariance(c, f);
    expect_covariance(c, f, 0);
    calm++;
    for (int i = 0; i < MEASUREMENTS; i++) {
      if (ABS(f->variances[i] - f->expected[i]) > SETTLED * f->variances[i]) calm = 0;
    }
  }
#endif
}
#endif

/* Moves across the sample that has just ended. False if the estimate has overflowed. */
static int predict_filter(const NAME_t *c, kalman_filter *f) {
  advance_state(c, ACTED, f->estimate, c->acting, c->acting_disturbance, f->estimate + STATES, c->past);
#if DOUBTS
  if (!f->is_settled) predict_covariance(c, f);
#endif
  return all_finite(f->estimate, ESTIMATED);
}

/* This sample lacks a reading, so the covariance will not be the steady one. */
static void unsettle_filter(const NAME_t *c, kalman_filter *f) {
#if DOUBTS
  if (f->is_settled) unsettle_covariance(c, f);
#else
  (void)c, (void)f;
#endif
}

static void expect_filter(const NAME_t *c, kalman_filter *f) {
#if KALMAN
  outputs_of(c, f->expected, f->estimate, c->acting, c->disturbance, f->estimate + STATES, c->past);
#else
  copy(f->expected, f->estimate, STATES);
#endif
  for (int i = 0; i < MEASUREMENTS; i++) f->surprises[i] = c->last_reading[i] - f->expected[i];
#if DOUBTS
  if (IS_RETUNED(c)) unsettle_filter(c, f);
  if (!f->is_settled) expect_covariance(c, f, !IS_RETUNED(c));
#endif
}

/* After expect_filter, takes in the readings that are `taken`. */
static void correct_filter(NAME_t *c, kalman_filter *f, const char *taken) {
  int is_whole = 1;
  for (int i = 0; i < MEASUREMENTS; i++) is_whole &= taken[i];
  if (!is_whole) unsettle_filter(c, f);
#if DOUBTS
  if (f->is_settled) add_product(f->estimate, filter_gain, ESTIMATED, MEASUREMENTS, f->surprises);
  else correct_covariance(f, taken);
#else
#if WEIGHS_SUBSETS
  if (!is_whole) correct_by_subset(c, f, taken);
#endif
  if (!is_whole) return;
  add_product(f->estimate, filter_gain, ESTIMATED, MEASUREMENTS, f->surprises);
#endif
  for (int i = 0; i < MEASUREMENTS && !KALMAN; i++) {
    if (taken[i]) f->estimate[i] = c->last_reading[i];
  }
}
