/* The controller behind an array of values, which are numbered by their value references. */
typedef struct {
  NAME_t controller;
  double values[VALUES];
  /* The values that the controller was last told of. */
  double told[VALUES];
  double start_time, time, samples;
} sampler;

/* The starts of the kinds of limit among the channels. */
static const int kind_start[] = {0, NAME_INPUTS, 2 * NAME_INPUTS, 2 * NAME_INPUTS + NAME_STATES,
                                 2 * NAME_INPUTS + NAME_STATES + NAME_OUTPUTS, CHANNELS};

static void start_sampler(sampler *s) {
  memset(s, 0, sizeof *s);
  NAME_init(&s->controller);
  for (int i = 0; i < VALUES; i++) s->values[i] = s->told[i] = start_values[i];
}

static const NAME_real *block(const sampler *s, int at, int count, NAME_real *room) {
  for (int i = 0; i < count; i++) room[i] = (NAME_real)s->values[at + i];
  return room;
}

static int has_changed(const sampler *s, int at) { return at >= 0 && s->values[at] != s->told[at]; }

/* A part of [state; output; input], or NULL if it is as it was. */
static const NAME_real *changed_reference(const sampler *s, int first, int count, NAME_real *room) {
  int is_new = 0;
  for (int i = first; i < first + count; i++) {
    is_new |= has_changed(s, reference_at[i]);
    if (reference_at[i] >= 0) room[i] = (NAME_real)s->values[reference_at[i]];
  }
  return is_new ? room + first : NULL;
}

static int pass_references(sampler *s, long lead) {
  NAME_real room[NAME_STATES + NAME_OUTPUTS + NAME_INPUTS];
  const NAME_real *state = changed_reference(s, 0, NAME_STATES, room);
  const NAME_real *output = changed_reference(s, NAME_STATES, NAME_OUTPUTS, room);
  const NAME_real *input = changed_reference(s, NAME_STATES + NAME_OUTPUTS, NAME_INPUTS, room);
  if (!state && !output && !input) return 0;
#if PREVIEW
  if (lead > 0) return NAME_schedule_reference(&s->controller, lead, state, output, input);
#else
  (void)lead;
#endif
  return NAME_set_reference(&s->controller, state, output, input);
}

static NAME_real bound_of(const sampler *s, int at, double none) {
  return (NAME_real)(at < 0 || fabs(s->values[at]) >= NO_LIMIT ? none : s->values[at]);
}

static int pass_limit(NAME_t *c, long lead, int kind, int index, NAME_real min, NAME_real max) {
#if FORESEES_LIMITS
  if (lead > 0) return NAME_schedule_limit(c, lead, kind, index, min, max);
#else
  (void)lead;
#endif
  return NAME_set_limit(c, kind, index, min, max);
}

static int pass_limits(sampler *s, long lead) {
  for (int channel = 0, kind = 0; channel < CHANNELS; channel++) {
    const int lower = bound_at[2 * channel], upper = bound_at[2 * channel + 1];
    while (channel >= kind_start[kind + 1]) kind++;
    if (!has_changed(s, lower) && !has_changed(s, upper)) continue;
    const NAME_real min = bound_of(s, lower, -HUGE_VAL), max = bound_of(s, upper, HUGE_VAL);
    if (pass_limit(&s->controller, lead, kind, channel - kind_start[kind], min, max) != 0) return NAME_REFUSED;
  }
  return 0;
}
#if PRICED

static int pass_prices(sampler *s, long lead) {
  NAME_real prices[NAME_INPUTS];
  if (!memcmp(s->values + PRICE_AT, s->told + PRICE_AT, NAME_INPUTS * sizeof(double))) return 0;
#if FORESEES_PRICES
  if (lead > 0) return NAME_schedule_prices(&s->controller, lead, block(s, PRICE_AT, NAME_INPUTS, prices));
#else
  (void)lead;
#endif
  return NAME_set_prices(&s->controller, block(s, PRICE_AT, NAME_INPUTS, prices));
}
#endif
#if FORESEES_DISTURBANCES

static int pass_forecast(sampler *s, long lead) {
  NAME_real forecast[NAME_DISTURBANCES];
  if (lead == 0 || !memcmp(s->values + FORECAST_AT, s->told + FORECAST_AT, NAME_DISTURBANCES * sizeof(double))) return 0;
  return NAME_schedule_disturbance(&s->controller, lead, block(s, FORECAST_AT, NAME_DISTURBANCES, forecast));
}
#endif

/* Tells the controller what has changed. Gives what was wrong with it, or NULL. */
static const char *pass_changes(sampler *s, long lead) {
  if (lead < 0 || lead > NAME_DELAY + NAME_HORIZON) return "lead must be from 0 to the model's delay plus its horizon";
  if (pass_references(s, lead) != 0) return "a reference is not finite";
  if (pass_limits(s, lead) != 0) return "a lower limit is above its upper one, or a move limit does not allow standing still";
#if PRICED
  if (pass_prices(s, lead) != 0) return "a price is not finite, or is for an input that has none in the model";
#endif
#if FORESEES_DISTURBANCES
  if (pass_forecast(s, lead) != 0) return "a forecast is not finite";
#endif
  memcpy(s->told, s->values, sizeof s->told);
  return NULL;
}

static const char *run_sample(sampler *s) {
  NAME_real room[NAME_MEASUREMENTS + NAME_INPUTS + NAME_DISTURBANCES], u[NAME_INPUTS];
  NAME_t *c = &s->controller;
#if LOOKS_AHEAD
  const char *fault = pass_changes(s, (long)s->values[LEAD_AT]);
#else
  const char *fault = pass_changes(s, 0);
#endif
  if (fault) return fault;
#if DISTURBED
  if (NAME_set_disturbance(c, block(s, DISTURBANCE_AT, NAME_DISTURBANCES, room)) != 0) return "a disturbance is not finite";
#endif
  if (s->values[USE_APPLIED_AT] != 0 && NAME_set_applied_input(c, block(s, APPLIED_AT, NAME_INPUTS, room)) != 0) {
    return "an applied input is not finite";
  }
  s->values[STATUS_AT] = NAME_step(c, block(s, MEASUREMENT_AT, NAME_MEASUREMENTS, room), u);
  s->values[ITERATIONS_AT] = (double)(NAME_iterations(c) + NAME_polish_steps(c));
  for (int i = 0; i < NAME_INPUTS; i++) s->values[COMMAND_AT + i] = (double)u[i];
  s->values[LOST_AT] = NAME_is_lost(c);
  for (int i = 0; i < NAME_MEASUREMENTS; i++) s->values[FAULT_AT + i] = NAME_sensor_fault(c, i);
  s->samples++;
  return NULL;
}

/* How many samples start within a step, allowing for the rounding of a clock that adds its steps up. */
static double samples_due(const sampler *s, double from, double length) {
  const double slack = 1e-6 * (length < PERIOD ? length : PERIOD) + 1e-14 * fabs(from);
  return ceil((from + length - s->start_time - slack) / PERIOD) - s->samples;
}
