/*
 * A program written against the first release's interface, which every later one must still build and pass. It is both
 * C and C++, and links three controllers: the aircraft in double and in float, and the tanks. Add to it; change nothing.
 */
#include <math.h>
#include <stdio.h>

#include "plane.h"
#include "plane_f.h"
#include "tanks.h"

static int failures;

static void check(int holds, int line) {
  if (!holds) printf("line %d failed\n", line);
  failures += !holds;
}

#define CHECK(condition) check(condition, __LINE__)

static void check_plane(void) {
  const plane_real climb[plane_STATES] = {0, 0, 0, 10}, level[plane_MEASUREMENTS] = {0, 0, 0, 0};
  const plane_real broken[plane_STATES] = {0, NAN, 0, 0};
  plane_real u[plane_INPUTS], again[plane_INPUTS], plan[plane_HORIZON * plane_INPUTS];
  plane_t c, copied;
  plane_init(&c);
  CHECK(plane_SAMPLE_TIME == 0.05 && plane_STATE_pitch == 3 && plane_OUTPUT_pitch == 1 && plane_DELAY == 0);
  CHECK(plane_set_reference(&c, climb, NULL, NULL) == 0);
  CHECK(plane_set_reference(&c, broken, NULL, NULL) == plane_REFUSED);
  CHECK(plane_step(&c, level, u) == plane_SOLVED && plane_SOLVED == 0);
  CHECK(u[plane_INPUT_elevator] == -25 && u[plane_INPUT_flaperon] == 25);
  CHECK(plane_iterations(&c) > 0 && plane_polish_steps(&c) >= 0 && plane_estimate(&c)[0] == 0);

  /* A copy goes on alone, and a bad reading plays the plan. */
  plane_plan(&c, plan);
  copied = c;
  memset(&c, 0xFF, sizeof c);
  CHECK(plane_step(&copied, broken, again) == plane_BAD_MEASUREMENT);
  CHECK(again[0] == plan[plane_INPUTS] && again[1] == plan[plane_INPUTS + 1]);
  CHECK(plane_skip(&copied, 100) == 0 && plane_skip(&copied, -1) == plane_REFUSED);
  CHECK(plane_step(&copied, broken, u) == plane_BAD_MEASUREMENT && u[0] == plane_safe_input(&copied)[0]);

  plane_init(&c);
  plane_set_reference(&c, climb, NULL, NULL);
  CHECK(plane_set_limit(&c, plane_LIMIT_INPUT, plane_INPUT_elevator, -5, 5) == 0);
  CHECK(plane_set_limit(&c, plane_LIMIT_INPUT, 0, 1, -1) == plane_REFUSED);
  CHECK(plane_set_limit(&c, plane_LIMIT_INPUT, 0, NAN, 1) == plane_REFUSED);
  CHECK(plane_set_limit(&c, plane_LIMIT_INPUT, 2, -1, 1) == plane_REFUSED);
  CHECK(plane_set_limit(&c, plane_LIMIT_MOVE, 0, -1, 1) == plane_REFUSED);
  CHECK(plane_set_limit(&c, plane_LIMIT_STATE, 0, -1, 1) == plane_REFUSED);
  CHECK(plane_set_limit(&c, plane_LIMIT_CONSTRAINT, 0, -1, 1) == plane_REFUSED);
  CHECK(plane_set_limit(&c, plane_LIMIT_OUTPUT, 1, -INFINITY, INFINITY) == 0);
  CHECK(plane_step(&c, level, u) == plane_SOLVED && u[0] == -5);

  CHECK(plane_reset(&c, NULL, NULL) == 0 && plane_set_applied_input(&c, u) == 0);
  plane_set_reference(&c, climb, NULL, NULL);
  CHECK(plane_set_max_iterations(&c, 0) == plane_REFUSED && plane_set_max_iterations(&c, 1) == 0);
  CHECK(plane_step(&c, level, u) == plane_ITERATION_LIMIT && plane_iterations(&c) + plane_polish_steps(&c) == 1);
  CHECK(fabs(u[0]) <= 5 && fabs(u[1]) <= 25);
  CHECK(plane_INFEASIBLE == 1 && plane_TIME_LIMIT == 3 && plane_INACCURATE == 5);
  CHECK(!strcmp(plane_status_name(plane_ITERATION_LIMIT), "iteration-limit"));
  CHECK(plane_self_test(&c) == 0);
}

static void check_float_plane(void) {
  static plane_f_t c;
  CHECK(sizeof(plane_f_real) == sizeof(float));
  CHECK(plane_f_self_test(&c) == 0);
}

static void check_tanks(void) {
  static tanks_t c;
  const tanks_real levels[tanks_MEASUREMENTS] = {12.4, 12.7}, higher[tanks_OUTPUTS] = {15, 12.7};
  const tanks_real drain[tanks_DISTURBANCES] = {0}, pumps[tanks_INPUTS] = {3, 3};
  tanks_real u[tanks_INPUTS];
  tanks_init(&c);
  CHECK(tanks_reset(&c, pumps, NULL) == 0 && tanks_set_disturbance(&c, drain) == 0);
  for (long k = 0; k < tanks_SCHEDULE_LENGTH; k++) CHECK(tanks_schedule_reference(&c, 5 + k, NULL, higher, NULL) == 0);
  CHECK(tanks_schedule_reference(&c, 1000, NULL, higher, NULL) == tanks_REFUSED);
  tanks_clear_schedule(&c);
  CHECK(tanks_step(&c, levels, u) == tanks_SOLVED && fabs(u[0] - 3) < 1e-6);
  CHECK(tanks_schedule_reference(&c, 5, NULL, higher, NULL) == 0);
  CHECK(tanks_step(&c, levels, u) == tanks_SOLVED && u[0] > 3.1);
  CHECK(tanks_self_test(&c) == 0);
}

int main(void) {
  check_plane();
  check_float_plane();
  check_tanks();
  return failures;
}
