/*
 * Lets another process call a generated controller, as `trimtab codegen --float` does to fly it. It is never part of
 * the generated code. Each request is a line: a function's name, then its arguments. Each answer is a line of numbers,
 * starting with the function's result. An array that may be NULL is preceded by 1, or replaced by 0.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "NAME.h"

static NAME_t controller;
static NAME_real state[NAME_STATES], output[NAME_OUTPUTS], input[NAME_INPUTS], measurement[NAME_MEASUREMENTS];
static NAME_real disturbance[NAME_DISTURBANCES + 1], plan[NAME_HORIZON * NAME_INPUTS];

static double read_number(void) {
  char word[64];
  if (scanf("%63s", word) != 1) exit(EXIT_FAILURE);
  return strtod(word, NULL);
}

static const NAME_real *read_array(NAME_real *values, int count) {
  for (int i = 0; i < count; i++) values[i] = (NAME_real)read_number();
  return values;
}

static const NAME_real *read_optional(NAME_real *values, int count) {
  return (int)read_number() ? read_array(values, count) : NULL;
}

static void print_array(const NAME_real *values, int count) {
  for (int i = 0; i < count; i++) printf(" %.17g", (double)values[i]);
}

static void step(NAME_t *c) {
  const int status = NAME_step(c, read_array(measurement, NAME_MEASUREMENTS), input);
  printf("%d %ld %ld", status, NAME_iterations(c), NAME_polish_steps(c));
  print_array(input, NAME_INPUTS);
  print_array(NAME_estimate(c), NAME_STATES);
}

static int change_reference(NAME_t *c, int is_scheduled) {
  const long ahead = is_scheduled ? (long)read_number() : 0;
  const NAME_real *x = read_optional(state, NAME_STATES), *y = read_optional(output, NAME_OUTPUTS);
  const NAME_real *u = read_optional(input, NAME_INPUTS);
#if PREVIEW
  if (is_scheduled) return NAME_schedule_reference(c, ahead, x, y, u);
#endif
  return ahead == 0 ? NAME_set_reference(c, x, y, u) : NAME_REFUSED;
}

static int change_limit(NAME_t *c, int is_scheduled) {
  const long ahead = is_scheduled ? (long)read_number() : 0;
  const int kind = (int)read_number(), index = (int)read_number();
  const NAME_real min = (NAME_real)read_number(), max = (NAME_real)read_number();
#if FORESEES_LIMITS
  if (is_scheduled) return NAME_schedule_limit(c, ahead, kind, index, min, max);
#endif
  return ahead == 0 ? NAME_set_limit(c, kind, index, min, max) : NAME_REFUSED;
}

static int set_manual(NAME_t *c) {
  const int index = (int)read_number();
  return NAME_set_manual(c, index, (NAME_real)read_number());
}

static int reset(NAME_t *c) {
  const NAME_real *u = read_optional(input, NAME_INPUTS);
  return NAME_reset(c, u, read_optional(state, NAME_STATES));
}

static int change_disturbance(NAME_t *c, int is_scheduled) {
  const long ahead = is_scheduled ? (long)read_number() : 0;
  read_array(disturbance, NAME_DISTURBANCES);
#if FORESEES_DISTURBANCES
  if (is_scheduled) return NAME_schedule_disturbance(c, ahead, disturbance);
#endif
#if DISTURBED
  return ahead == 0 ? NAME_set_disturbance(c, disturbance) : NAME_REFUSED;
#else
  return (void)c, (void)ahead, 0;
#endif
}

static int change_prices(NAME_t *c, int is_scheduled) {
  const long ahead = is_scheduled ? (long)read_number() : 0;
  read_array(input, NAME_INPUTS);
#if FORESEES_PRICES
  if (is_scheduled) return NAME_schedule_prices(c, ahead, input);
#endif
#if PRICED
  return ahead == 0 ? NAME_set_prices(c, input) : NAME_REFUSED;
#else
  return (void)c, (void)ahead, 0;
#endif
}

#if ADJUSTABLE
enum { LARGEST = NAME_STATES + NAME_OUTPUTS + NAME_INPUTS + NAME_DISTURBANCES };
static NAME_real parts[5][LARGEST * LARGEST * NAME_HORIZON];

static int set_weights(NAME_t *c) {
  const NAME_real *x = read_optional(parts[0], NAME_STATES * NAME_STATES), *y = read_optional(parts[1], NAME_OUTPUTS * NAME_OUTPUTS);
  const NAME_real *u = read_optional(parts[2], NAME_INPUTS * NAME_INPUTS), *move = read_optional(parts[3], NAME_INPUTS * NAME_INPUTS);
  const int kind = (int)read_number();
  return NAME_set_weights(c, x, y, u, move, kind, read_optional(parts[4], NAME_STATES * NAME_STATES));
}

static int set_plant(NAME_t *c) {
  const NAME_real *A = read_optional(parts[0], NAME_STATES * NAME_STATES), *B = read_optional(parts[1], NAME_STATES * NAME_INPUTS);
  const NAME_real *C = read_optional(parts[2], NAME_OUTPUTS * NAME_STATES), *E = read_optional(parts[3], NAME_STATES * NAME_DISTURBANCES);
  return NAME_set_plant(c, A, B, C, E, read_optional(parts[4], NAME_STATES));
}

static int set_plant_ahead(NAME_t *c) {
  const int count = (int)read_number(), rows = count * NAME_STATES;
  if (count > NAME_HORIZON) exit(EXIT_FAILURE);
  const NAME_real *A = read_optional(parts[0], rows * NAME_STATES), *B = read_optional(parts[1], rows * NAME_INPUTS);
  return NAME_set_plant_ahead(c, count, A, B, read_optional(parts[2], rows));
}

#endif
/* Answers with whether the estimate is lost, and then each sensor's fault. */
static void print_sensors(const NAME_t *c) {
  printf("%d", NAME_is_lost(c));
  for (int i = 0; i < NAME_MEASUREMENTS; i++) printf(" %d", NAME_sensor_fault(c, i));
}

/* Answers with the states and then the outputs. */
static void print_prediction(NAME_t *c) {
#if PREDICTS
  static NAME_real states[(NAME_HORIZON + 1) * NAME_STATES], outputs[(NAME_HORIZON + 1) * NAME_OUTPUTS];
  NAME_plan(c, plan);
  NAME_predict(c, plan, states, outputs);
  printf("0");
  print_array(states, (NAME_HORIZON + 1) * NAME_STATES);
  print_array(outputs, (NAME_HORIZON + 1) * NAME_OUTPUTS);
#else
  (void)c;
  printf("%d", NAME_REFUSED);
#endif
}

static int call(NAME_t *c, const char *name) {
  if (!strcmp(name, "set_reference")) return change_reference(c, 0);
  if (!strcmp(name, "schedule_reference")) return change_reference(c, 1);
  if (!strcmp(name, "set_disturbance")) return change_disturbance(c, 0);
  if (!strcmp(name, "schedule_disturbance")) return change_disturbance(c, 1);
  if (!strcmp(name, "set_prices")) return change_prices(c, 0);
  if (!strcmp(name, "schedule_prices")) return change_prices(c, 1);
  if (!strcmp(name, "set_limit")) return change_limit(c, 0);
  if (!strcmp(name, "schedule_limit")) return change_limit(c, 1);
  if (!strcmp(name, "set_manual")) return set_manual(c);
#if ADJUSTABLE
  if (!strcmp(name, "set_weights")) return set_weights(c);
  if (!strcmp(name, "set_plant")) return set_plant(c);
  if (!strcmp(name, "set_plant_ahead")) return set_plant_ahead(c);
#endif
#if PREVIEW
  if (!strcmp(name, "clear_schedule")) return NAME_clear_schedule(c), 0;
#endif
#if FORESEES_DISTURBANCES
  if (!strcmp(name, "clear_disturbance_schedule")) return NAME_clear_disturbance_schedule(c), 0;
#endif
#if FORESEES_PRICES
  if (!strcmp(name, "clear_price_schedule")) return NAME_clear_price_schedule(c), 0;
#endif
#if FORESEES_LIMITS
  if (!strcmp(name, "clear_limit_schedule")) return NAME_clear_limit_schedule(c), 0;
#endif
  if (!strcmp(name, "set_applied_input")) return NAME_set_applied_input(c, read_array(input, NAME_INPUTS));
  if (!strcmp(name, "set_max_iterations")) return NAME_set_max_iterations(c, (long)read_number());
  if (!strcmp(name, "reset")) return reset(c);
  if (!strcmp(name, "skip")) return NAME_skip(c, (long)read_number());
  if (!strcmp(name, "self_test")) return NAME_self_test(c);
  if (!strcmp(name, "sizeof")) return (int)sizeof *c;
  exit(EXIT_FAILURE);
}

int main(void) {
  char name[32];
  NAME_init(&controller);
  while (scanf("%31s", name) == 1) {
    if (!strcmp(name, "step")) {
      step(&controller);
    } else if (!strcmp(name, "plan")) {
      NAME_plan(&controller, plan);
      printf("0");
      print_array(plan, NAME_HORIZON * NAME_INPUTS);
    } else if (!strcmp(name, "predict")) {
      print_prediction(&controller);
    } else if (!strcmp(name, "sensors")) {
      print_sensors(&controller);
    } else {
      printf("%d", call(&controller, name));
    }
    printf("\n");
    fflush(stdout);
  }
  return 0;
}
