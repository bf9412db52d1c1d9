/* A Kalman filter for the state and the offsets. While every reading comes, its gain is the steady one. */
typedef NAME_filter_memory kalman_filter;
#if DOUBTS
#include "controller/covariance.h"
#endif
#if WEIGHS_SUBSETS
#include "controller/subset-gain.h"
#endif

/* Moves across the sample that has just ended. False if the estimate has overflowed. */
static int predict_filter(const NAME_t *c, kalman_filter *f) {
  advance_state(c, f->estimate, c->acting, c->acting_disturbance, f->estimate + STATES, c->past);
#if DOUBTS
  if (!f->is_settled) predict_covariance(c, f);
#endif
  return all_finite(f->estimate, ESTIMATED);
}

static void expect_filter(const NAME_t *c, kalman_filter *f) {
#if KALMAN
  outputs_of(c, f->expected, f->estimate, c->acting, c->disturbance, f->estimate + STATES, c->past);
#else
  copy(f->expected, f->estimate, STATES);
#endif
  for (int i = 0; i < MEASUREMENTS; i++) f->surprises[i] = c->last_reading[i] - f->expected[i];
#if DOUBTS
  if (!f->is_settled) expect_covariance(c, f);
#endif
}

/* This sample lacks a reading, so the covariance will not be the steady one. */
static void unsettle_filter(const NAME_t *c, kalman_filter *f) {
#if DOUBTS
  if (f->is_settled) unsettle_covariance(c, f, 1);
#else
  (void)c, (void)f;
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
