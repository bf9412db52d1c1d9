/* Which readings to take, by what is known without the estimate. */
static void reset_sensors(NAME_t *c) {
  for (int i = 0; i < MEASUREMENTS; i++) {
    c->last_reading[i] = (real)NAN;
    c->standing[i] = c->silent[i] = c->dead[i] = 0;
  }
}

/* A sample has gone by. */
static void pass_sensors(NAME_t *c) {
  for (int i = 0; i < MEASUREMENTS; i++) {
    c->silent[i] += c->silent[i] < MOST_COUNT ? 1 : 1 - (long)sensor_every[i];
    c->dead[i] = c->faults[i] == NAME_SENSOR_STUCK || c->silent[i] >= HORIZON + (long)sensor_every[i] - 1;
  }
}

static void screen_readings(NAME_t *c, const real *measurement) {
  c->taken_count = c->missing_readings = 0;
  for (int i = 0; i < MEASUREMENTS; i++) {
    const real reading = measurement[i];
    const int is_valid = reading >= valid_min[i] && reading <= valid_max[i] && ABS(reading) < ABSURD;
    const int is_due = sensor_every[i] == 1 || c->silent[i] % (long)sensor_every[i] == 0;
    const int is_new = is_valid && reading != c->last_reading[i];
    /* Between its readings, a slow sensor may give its last one again. */
    c->taken[i] = is_new || (is_valid && is_due && c->faults[i] != NAME_SENSOR_STUCK);
    if (c->taken[i]) {
      const long standing = c->standing[i] + c->silent[i];
      c->standing[i] = is_new ? 1 : standing < MOST_COUNT ? standing : MOST_COUNT;
      c->change[i] = reading - c->last_reading[i];
      c->last_reading[i] = reading;
      c->silent[i] = c->dead[i] = 0;
      c->faults[i] = NAME_SENSOR_OK;
      c->taken_count++;
      continue;
    }
    if (is_due) c->missing_readings++;
    if (c->faults[i] == NAME_SENSOR_STUCK) continue;
    if (is_finite(reading) && !is_valid) c->faults[i] = NAME_SENSOR_INVALID;
    else if (is_due) c->faults[i] = NAME_SENSOR_MISSING;
  }
}
#if SCEPTICAL

/* Takes back a reading that has proved stuck. The sensor is then missing until its reading changes. */
static void refuse_reading(NAME_t *c, int i) {
  c->faults[i] = NAME_SENSOR_STUCK;
  c->dead[i] = 1;
  c->taken[i] = 0;
  c->taken_count--;
  c->missing_readings++;
}
#endif

static int count_dead(const NAME_t *c) {
  int count = 0;
  for (int i = 0; i < MEASUREMENTS; i++) count += c->dead[i];
  return count;
}
