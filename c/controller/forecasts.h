/* The measured disturbances and the prices, now and to come. */
static void reset_forecasts(NAME_t *c) {
#if DISTURBED
  copy(c->disturbance, resting_disturbance, DISTURBANCES);
#endif
#if PRICED
  copy(c->prices, model_prices, INPUTS);
#endif
  clear_changes(c, OF_DISTURBANCES);
  clear_changes(c, OF_PRICES);
}
#if DISTURBED

/* A measurement takes the place of what was forecast for the same sample. */
int NAME_set_disturbance(NAME_t *c, const real *disturbance) {
  if (!disturbance || !all_finite(disturbance, DISTURBANCES)) return NAME_REFUSED;
  copy(c->disturbance, disturbance, DISTURBANCES);
#if FORESEES_DISTURBANCES
  if (c->scheduled[OF_DISTURBANCES] > 0 && c->disturbance_wait[0] == 0) move_changes(c, OF_DISTURBANCES, 1, 0);
#endif
  return 0;
}
#if FORESEES_DISTURBANCES

int NAME_schedule_disturbance(NAME_t *c, long step, const real *disturbance) {
  if (step < 0 || !disturbance || !all_finite(disturbance, DISTURBANCES)) return NAME_REFUSED;
  real *change = change_at(c, OF_DISTURBANCES, step);
  if (!change) return NAME_REFUSED;
  copy(change, disturbance, DISTURBANCES);
  return 0;
}

void NAME_clear_disturbance_schedule(NAME_t *c) { clear_changes(c, OF_DISTURBANCES); }
#endif

static void write_disturbances(NAME_t *c) {
  rewind_schedule(c, OF_DISTURBANCES);
  look_ahead(c, OF_DISTURBANCES, 0);
  copy(c->qp.theta + DISTURBANCES_AT, DISTURBANCE_AHEAD(c), DISTURBANCES);
#if FORECASTS
  for (int k = 1; k <= HORIZON; k++) {
    look_ahead(c, OF_DISTURBANCES, k);
    copy(c->qp.theta + FORECAST_AT + (k - 1) * DISTURBANCES, DISTURBANCE_AHEAD(c), DISTURBANCES);
  }
#endif
}
#endif
#if PRICED

/* An input that was compiled with no price can only be given 0. */
static int are_prices(const real *prices) {
  if (!prices || !all_finite(prices, INPUTS)) return 0;
  int others = 0;
  for (int i = 0; i < INPUTS; i++) others += prices[i] != 0;
  for (int i = 0; i < PRICES; i++) others -= prices[priced_inputs[i]] != 0;
  return others == 0;
}

int NAME_set_prices(NAME_t *c, const real *prices) {
  if (!are_prices(prices)) return NAME_REFUSED;
  copy(c->prices, prices, INPUTS);
  c->has_changed[OF_PRICES] = 1;
  return 0;
}
#if FORESEES_PRICES

int NAME_schedule_prices(NAME_t *c, long step, const real *prices) {
  if (step < 0 || !are_prices(prices)) return NAME_REFUSED;
  real *change = change_at(c, OF_PRICES, step);
  if (!change) return NAME_REFUSED;
  copy(change, prices, INPUTS);
  return 0;
}

void NAME_clear_price_schedule(NAME_t *c) { clear_changes(c, OF_PRICES); }
#endif

static void write_prices(NAME_t *c) {
  if (!c->has_changed[OF_PRICES]) return;
  c->has_changed[OF_PRICES] = 0;
  rewind_schedule(c, OF_PRICES);
  for (int k = 0, at = PRICES_AT; k < PRICE_SLOTS; k++) {
    look_ahead(c, OF_PRICES, k);
    for (int i = 0; i < PRICES; i++) c->qp.theta[at++] = PRICES_AHEAD(c)[priced_inputs[i]];
  }
}
#endif
