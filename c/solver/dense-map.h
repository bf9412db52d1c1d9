/* A causal matrix: early rows depend on early variables only, so each panel ends where its zeros begin. */
typedef struct {
  const real *values;
  const place *panel_start;
} causal_map;

static const causal_map F = {F_values, F_start}, H = {H_values, H_start};
#if DENSE_OPTIMUM
static const causal_map V = {V_values, V_start};
#endif

static inline int panel_width(const causal_map *map, int panel) {
  return (int)((unsigned long)(map->panel_start[panel + 1] - map->panel_start[panel]) / 4);
}

static inline int columns_before(const causal_map *map, int panel, int variable_end) {
  const int width = panel_width(map, panel);
  return width < variable_end ? width : variable_end;
}

/* v = base + map * w for the rows before `row_end`, where w is zero from `variable_end` on. */
static void forward(solver *s, const causal_map *map, const real *w, int variable_end, const real *base,
                    real *v, int row_end) {
  (void)s;
  int top = 0, panel = 0;
  for (; top + 4 < row_end; top += 8, panel += 2) {
    const real *upper = map->values + map->panel_start[panel], *lower = map->values + map->panel_start[panel + 1];
    const int count = columns_before(map, panel, variable_end), more = columns_before(map, panel + 1, variable_end);
    two_panels_times(upper, count, lower, more, w, base + top, v + top);
  }
  if (top >= row_end) return;
  const lanes last = panel_times(map->values + map->panel_start[panel], w, columns_before(map, panel, variable_end));
  store(v + top, plus(load(base + top), last));
}

/* w = -map' * mu, where mu is zero from `row_end` on. */
static void backward(solver *s, const causal_map *map, const real *mu, int row_end, real *w) {
  (void)s;
  clear(w, VARIABLE_ROOM);
  for (int top = 0, panel = 0; top < row_end; top += 4, panel++) {
    if (ABS(mu[top]) + ABS(mu[top + 1]) + (ABS(mu[top + 2]) + ABS(mu[top + 3])) == 0) continue;
    add_rows(w, map->values + map->panel_start[panel], panel_width(map, panel), times(all(-1), load(mu + top)));
  }
}

/* Its entries lie four apart. */
static inline const real *row_of_F(int row) { return F_values + F_start[row >> 2] + (row & 3); }

/* Adds to `sum` the products of two rows of F, from column `from` on. */
static inline real finish_overlap(real sum, int row, int other, int from) {
  const real *x = row_of_F(row), *y = row_of_F(other);
  for (int j = from, end = variables_before[(other < row ? other : row) + 1]; j < end; j++) sum += x[4 * j] * y[4 * j];
  return sum;
}

/* The entries of M = FF' between a row and each member: four at a time, as far as all four reach. */
static void overlaps(solver *s, int row, real *result) {
  const real *own = row_of_F(row);
  for (int i = 0; i < s->size; i += 4) {
    const real *lines[4];
    real sums[4];
    int earliest = row;
    for (int k = 0; k < 4; k++) {
      const int member = i + k < s->size ? s->members[i + k] : row;
      lines[k] = row_of_F(member);
      if (member < earliest) earliest = member;
    }
    const int shared = variables_before[earliest + 1];
    lanes sum = all(0);
    for (int at = 0; at < 4 * shared; at += 4) {
      sum = plus(sum, times(all(own[at]), four(lines[0][at], lines[1][at], lines[2][at], lines[3][at])));
    }
    store(sums, sum);
    for (int k = 0; k < 4 && i + k < s->size; k++) result[i + k] = finish_overlap(sums[k], row, s->members[i + k], shared);
  }
}
