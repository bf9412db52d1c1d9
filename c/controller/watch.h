/* Holds the readings against the model. A surprise may be a real kick, so only stuckAfter makes it refuse one. */
static void reset_watch(NAME_t *c) {
  for (int i = 0; i < MEASUREMENTS; i++) {
    c->spread[i] = usual_surprise[i];
    c->held_back[i] = c->bias[i] = c->bias_before[i] = c->score[i] = 0;
    c->changes[i] = c->disagrees[i] = 0;
  }
}

/* With no offsets to take it up, an error in the model is a steady surprise, which a reading at rest goes on giving. */
static void follow_bias(NAME_t *c, int i) {
  const real surprise = c->filter.surprises[i];
  if (c->standing[i] == 1) c->bias_before[i] = c->bias[i];
  c->bias[i] += (surprise - c->bias[i]) / SCORE_MEMORY;
  c->is_as_before[i] = 2 * ABS(surprise - c->bias_before[i]) < ABS(surprise);
}

/* From a new reading: an output's quantum or, since no noise is stated for it, all of a measured state's noise. */
static void learn_spread(NAME_t *c, int i) {
  const real change = ABS(c->change[i]), spread = c->spread[i];
  if (!(change > 0)) return;
  if (c->changes[i] < NOISE_MEMORY) c->changes[i]++;
#if KALMAN
  c->spread[i] = smaller(QUANTUM_SPREAD * change, c->changes[i] > 1 ? spread : MOST_QUANTUM_SPREAD * usual_surprise[i]);
#else
  const real most = c->changes[i] > SCORE_MEMORY ? SIGNIFICANT * larger(usual_surprise[i], spread) : ENDLESS;
  const real size = smaller(ABS(c->filter.surprises[i]), most);
  c->spread[i] = SQRT(spread * spread + (size * size - spread * spread) / (real)c->changes[i]);
#endif
}

/* Notes the sensors whose readings keep surprising the filter. */
static void weigh_readings(NAME_t *c) {
  for (int i = 0; i < MEASUREMENTS; i++) {
    if (!c->taken[i]) continue;
    const real surprise = c->filter.surprises[i];
    if (c->standing[i] == 1) learn_spread(c, i);
    c->held_back[i] = c->standing[i] == 1 ? 0 : c->held_back[i] + own_gain[i] * surprise;
    if (OFFSETS == 0) follow_bias(c, i);
    const real deviation = larger(usual_surprise[i], c->spread[i]);
    const real squared = surprise * surprise / larger(c->filter.variances[i], deviation * deviation);
    c->score[i] += (smaller(squared, MOST_SCORE) - c->score[i]) / SCORE_MEMORY;
    /* A frozen reading need never surprise by much. Without offsets, though, a healthy one may always do so a little. */
    const int may_be_frozen = OFFSETS > 0 || (squared > 1 && !c->is_as_before[i]);
    const real most = (KALMAN ? FROZEN_OUTPUT : FROZEN_STATE) * larger(least_surprise[i], c->spread[i]);
    const int is_frozen = may_be_frozen && c->standing[i] >= FROZEN_SAMPLES && ABS(c->held_back[i]) > most;
    c->disagrees[i] = is_frozen || c->score[i] > (c->disagrees[i] ? AGREEING_SCORE : DISAGREEING_SCORE);
    if (c->disagrees[i]) c->faults[i] = NAME_SENSOR_DISAGREES;
  }
}
#if SCEPTICAL

/* Fills `trusted`, and says whether any sensor may yet prove stuck. */
static int find_suspects(NAME_t *c) {
  int has_suspect = 0;
  for (int i = 0; i < MEASUREMENTS; i++) {
    const int is_suspect = stuck_after[i] > 0 && c->standing[i] > 1 && c->faults[i] != NAME_SENSOR_STUCK;
    c->trusted[i] = !is_suspect && c->taken[i];
    has_suspect |= is_suspect;
  }
  return has_suspect;
}

/*
 * Refuses each suspect that is far from where a filter that has ignored it expects it, and says whether there was one.
 * That filter may itself have drifted, so either it must be sure or the reading must have held the estimate back.
 */
static int find_stuck(NAME_t *c) {
  int has_found = 0;
  for (int i = 0; i < MEASUREMENTS; i++) {
    if (!c->taken[i] || c->trusted[i] || c->standing[i] < (long)stuck_after[i] || c->is_as_before[i]) continue;
    const real miss = ABS(c->sceptic.surprises[i]);
    const int is_far = miss > larger(SIGNIFICANT * usual_surprise[i], STUCK_SPREADS * c->spread[i]);
    const int is_sure = KALMAN && miss > SIGNIFICANT * SQRT(c->sceptic.variances[i]);
    const real spreads = KALMAN ? STUCK_SPREADS : SIGNIFICANT;
    const int has_held_back = ABS(c->held_back[i]) > larger(SIGNIFICANT * least_surprise[i], spreads * c->spread[i]);
    if (!is_far || !(is_sure || has_held_back)) continue;
    refuse_reading(c, i);
    c->score[i] = c->disagrees[i] = 0;
    has_found = 1;
  }
  return has_found;
}
#endif
