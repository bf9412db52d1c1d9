/* All that format version 1 can do without some readings: weigh the others as if the covariance were still steady. */

/* Adds PC'/S * surprises over the readings that are taken. S is positive definite, so it needs no pivoting. */
static void correct_by_subset(NAME_t *c, kalman_filter *f, const char *taken) {
  for (int i = 0; i < MEASUREMENTS; i++) copy(c->elimination[i], innovation_covariance + i * MEASUREMENTS, MEASUREMENTS);
  for (int pivot = 0; pivot < MEASUREMENTS; pivot++) {
    for (int i = 0; i < MEASUREMENTS; i++) {
      if (i == pivot || !taken[i] || !taken[pivot]) continue;
      const real share = c->elimination[i][pivot] / c->elimination[pivot][pivot];
      for (int j = pivot; j < MEASUREMENTS; j++) c->elimination[i][j] -= share * c->elimination[pivot][j];
      f->surprises[i] -= share * f->surprises[pivot];
    }
  }
  for (int i = 0; i < MEASUREMENTS; i++) f->surprises[i] = taken[i] ? f->surprises[i] / c->elimination[i][i] : 0;
  add_product(f->estimate, cross_covariance, ESTIMATED, MEASUREMENTS, f->surprises);
}
