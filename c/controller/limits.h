/* The limits in force, which start as the model's. */

/* As in a model file, a limit this large is none. A reading this large is a fault. */
#define ABSURD ((real)1e17)

static void follow_limits(NAME_t *c) {
  for (int i = 0; i < INPUTS; i++) c->safe_input[i] = clamp(model_safe[i], c->min[i], c->max[i]);
  NAME_qp_follow_limits(&c->qp, c->min, c->max);
#if OFFSET_FREE
  NAME_targets_follow_limits(&c->targets, c->min, c->max);
#endif
}

/* Brings u within its move limits from `last`, and then within its own limits, which win where the two conflict. */
static void project(const NAME_t *c, real *u, const real *last) {
  for (int i = 0; i < INPUTS; i++) {
    const real least_move = c->min[INPUTS + i], most_move = c->max[INPUTS + i];
    real value = u[i];
    /* The sum is rounded, perhaps outwards, and then needs one more step back. */
    if (value - last[i] > most_move) value = last[i] + most_move;
    if (value - last[i] > most_move) value -= ABS(value) * EPSILON;
    if (value - last[i] < least_move) value = last[i] + least_move;
    if (value - last[i] < least_move) value += ABS(value) * EPSILON;
    u[i] = clamp(value, c->min[i], c->max[i]);
  }
}

int NAME_set_limit(NAME_t *c, int kind, int index, real min, real max) {
  if (kind < NAME_LIMIT_INPUT || kind > NAME_LIMIT_CONSTRAINT) return NAME_REFUSED;
  if (index < 0 || index >= first_channel[kind + 1] - first_channel[kind]) return NAME_REFUSED;
  if (!(min <= max && min < ABSURD && max > -ABSURD)) return NAME_REFUSED;
  const int channel = first_channel[kind] + index;
  const int has_rows = is_finite(model_min[channel]) || is_finite(model_max[channel]);
  if (!has_rows && (min > -ABSURD || max < ABSURD)) return NAME_REFUSED;
  c->min[channel] = min > -ABSURD ? min : -ENDLESS;
  c->max[channel] = max < ABSURD ? max : ENDLESS;
  follow_limits(c);
  return 0;
}
