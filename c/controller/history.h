/*
 * The past inputs and disturbances that dead times still hold. They are known, so they are no part of the estimate.
 * Each signal has a span, newest first. After the spans comes what each tap reads now.
 */
static void read_taps(real *past) {
  for (int j = 0; j < TAPS; j++) past[HISTORY + j] = past[tap_places[j]];
}

static real source_of(int span, const real *u, const real *d) {
  const int source = span_sources[span];
  return DISTURBED && source >= INPUTS ? d[source - INPUTS] : u[source];
}

/* As if u and d had always acted. */
static void fill_history(real *past, const real *u, const real *d) {
  for (int j = 0; j < SPANS; j++) {
    for (int i = span_starts[j]; i < span_starts[j + 1]; i++) past[i] = source_of(j, u, d);
  }
  read_taps(past);
}

/* A sample in which u and d acted has gone by. */
static void push_history(real *past, const real *u, const real *d) {
  /* Theta takes the whole history at each sample, so a ring would save nothing over this shift. */
  memmove(past + 1, past, (HISTORY - 1) * sizeof *past);
  for (int j = 0; j < SPANS; j++) past[span_starts[j]] = source_of(j, u, d);
  read_taps(past);
}

static void write_history(real *theta, const real *past) {
  for (int j = 0; j < THETA_SPANS; j++) copy(theta + theta_span_ats[j], past + theta_span_starts[j], theta_span_lengths[j]);
}
