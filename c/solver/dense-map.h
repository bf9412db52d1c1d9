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

/* v = base + map * w for the rows before `row_end`, where w is zero from `variable_end` on. */
static void forward(solver *s, const causal_map *map, const real *w, int variable_end, const real *base,
                    real *v, int row_end) {
  (void)s;
  for (int top = 0, panel = 0; top < row_end; top += 4, panel++) {
    const int width = panel_width(map, panel);
    const int count = width < variable_end ? width : variable_end;
    store(v + top, plus(load(base + top), panel_times(map->values + map->panel_start[panel], w, count)));
  }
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

/* The entries of M = FF' between a row and each member. */
static void overlaps(solver *s, int row, real *result) {
  const real *own = row_of_F(row);
  for (int i = 0; i < s->size; i++) {
    const int member = s->members[i], end = 4 * variables_before[(member < row ? member : row) + 1];
    const real *other = row_of_F(member);
    real sum = 0;
    for (int at = 0; at < end; at += 4) sum += own[at] * other[at];
    result[i] = sum;
  }
}
