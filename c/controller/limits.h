/* The limits in force and those to come, each as one vector of bounds: [each channel's min; each channel's max]. */

/* The bounds at the sample at which the command arrives. Inputs come first, and then moves. */
#if FORESEES_LIMITS
#define BINDING(c) (c)->binding
#else
#define BINDING(c) (c)->bounds
#endif

static void reset_limits(NAME_t *c) {
#if FORESEES_LIMITS
  copy(c->bounds, c->unscheduled, BOUNDS);
#endif
  clear_changes(c, OF_LIMITS);
  for (int i = 0; i < INPUTS; i++) c->manual[i] = (real)NAN;
}

/*
 * Brings u within its move limits from `last`, and then within its own limits, which win where the two conflict. A manual
 * input first takes its manual value.
 */
static void project(const NAME_t *c, const real *bounds, real *u, const real *last) {
  for (int i = 0; i < INPUTS; i++) {
    const real least_move = bounds[INPUTS + i], most_move = bounds[CHANNELS + INPUTS + i];
    real value = c->has_manual && !isnan(c->manual[i]) ? c->manual[i] : u[i];
    /* The sum is rounded, perhaps outwards, and then needs one more step back. */
    if (value - last[i] > most_move) value = last[i] + most_move;
    if (value - last[i] > most_move) value -= ABS(value) * EPSILON;
    if (value - last[i] < least_move) value = last[i] + least_move;
    if (value - last[i] < least_move) value += ABS(value) * EPSILON;
    u[i] = value > bounds[CHANNELS + i] ? bounds[CHANNELS + i] : value < bounds[i] ? bounds[i] : value;
  }
}

/* A channel's min, or with `side` = CHANNELS its max, at the step in view. The plan holds a manual input still. */
static real bound_ahead(const NAME_t *c, int channel, int side) {
  return channel < INPUTS && !isnan(c->pinned[channel]) ? c->pinned[channel] : BOUNDS_AHEAD(c)[side + channel];
}

/* Finds the limits of this sample's command, and gives each row those of its own step. */
static void follow_limits(NAME_t *c) {
  c->has_changed[OF_LIMITS] = 0;
#if FORESEES_LIMITS
  rewind_schedule(c, OF_LIMITS);
  look_ahead(c, OF_LIMITS, 0);
  copy(c->binding, c->bounds_ahead, BOUNDS);
#endif
  c->has_manual = 0;
  for (int i = 0; i < INPUTS; i++) {
    c->safe_input[i] = clamp(model_safe[i], BINDING(c)[i], BINDING(c)[CHANNELS + i]);
    c->pinned[i] = c->manual[i];
    if (!isnan(c->pinned[i])) c->has_manual = 1;
  }
  project(c, BINDING(c), c->pinned, c->last);
  for (int i = 0; i < ROWS; i++) {
#if FORESEES_LIMITS
    const int row = rows_by_step[i];
    look_ahead(c, OF_LIMITS, row_step[row]);
#else
    const int row = i;
#endif
    NAME_qp_set_limit(&c->qp, row, bound_ahead(c, row_channel[row], 0), bound_ahead(c, row_channel[row], CHANNELS));
  }
#if OFFSET_FREE
  c->has_stale_target_limits = 1;
#endif
}
#if OFFSET_FREE

/* A steady state outside a soft limit would be paid for without end, so for targets every limit is hard. */
static void write_target_limits(NAME_t *c) {
  for (int row = 0; row < TARGET_ROWS; row++) {
    const int channel = target_row_channel[row];
    const real least = bound_ahead(c, channel, 0), most = bound_ahead(c, channel, CHANNELS);
    const real margin = channel < INPUTS && is_finite(most - least) ? INPUT_MARGIN * (most - least) : 0;
    NAME_targets_set_limit(&c->targets, row, least + margin, most - margin);
  }
}
#endif

/* The channel that these limits are for, or -1 if it cannot take them. */
static int channel_for(int kind, int index, real min, real max) {
  if (kind < NAME_LIMIT_INPUT || kind > NAME_LIMIT_CONSTRAINT) return -1;
  if (index < 0 || index >= first_channel[kind + 1] - first_channel[kind]) return -1;
  if (!(min <= max && min < ABSURD && max > -ABSURD)) return -1;
  const int channel = first_channel[kind] + index;
  return has_rows[channel] || (min <= -ABSURD && max >= ABSURD) ? channel : -1;
}

static void write_limit(real *bounds, int channel, real min, real max) {
  bounds[channel] = min > -ABSURD ? min : -ENDLESS;
  bounds[CHANNELS + channel] = max < ABSURD ? max : ENDLESS;
}

int NAME_set_limit(NAME_t *c, int kind, int index, real min, real max) {
  const int channel = channel_for(kind, index, min, max);
  if (channel < 0) return NAME_REFUSED;
  write_limit(c->bounds, channel, min, max);
#if FORESEES_LIMITS
  write_limit(c->unscheduled, channel, min, max);
#endif
  follow_limits(c);
  return 0;
}
#if FORESEES_LIMITS

int NAME_schedule_limit(NAME_t *c, long step, int kind, int index, real min, real max) {
  const int channel = channel_for(kind, index, min, max);
  real *change = step < 0 || channel < 0 ? NULL : change_at(c, OF_LIMITS, step);
  if (!change) return NAME_REFUSED;
  write_limit(change, channel, min, max);
  return 0;
}

void NAME_clear_limit_schedule(NAME_t *c) { clear_changes(c, OF_LIMITS); }
#endif

int NAME_set_manual(NAME_t *c, int input, real value) {
  if (input < 0 || input >= INPUTS || !(is_finite(value) || isnan(value))) return NAME_REFUSED;
  c->manual[input] = value;
  c->has_changed[OF_LIMITS] = 1;
  return 0;
}
