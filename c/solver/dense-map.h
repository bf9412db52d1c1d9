/* A causal matrix: early rows depend on early variables only, so each panel ends where its zeros begin. */
typedef struct {
  const real *values;
  const place *panel_start;
} causal_map;

static const causal_map F = {F_values, F_start}, H = {H_values, H_start}, V = {V_values, V_start};

static inline int panel_width(const causal_map *map, int panel) {
  return (int)((unsigned long)(map->panel_start[panel + 1] - map->panel_start[panel]) / 4);
}

/* v = base + map * w for the rows before `row_end`, where w is zero from `variable_end` on. */
static void forward(const causal_map *map, const real *w, int variable_end, const real *base, real *v, int row_end) {
  for (int top = 0, panel = 0; top < row_end; top += 4, panel++) {
    const int width = panel_width(map, panel);
    const int count = width < variable_end ? width : variable_end;
    store(v + top, plus(load(base + top), panel_times(map->values + map->panel_start[panel], width, w, count)));
  }
}

/* w -= map' * mu, where mu is zero from `row_end` on. */
static void backward(const causal_map *map, const real *mu, int row_end, real *w) {
  for (int top = 0, panel = 0; top < row_end; top += 4, panel++) {
    if (ABS(mu[top]) + ABS(mu[top + 1]) + (ABS(mu[top + 2]) + ABS(mu[top + 3])) == 0) continue;
    add_rows(w, -1, map->values + map->panel_start[panel], panel_width(map, panel), mu + top);
  }
}

static inline const real *row_of_F(int row) { return F_values + F_start[row >> 2] + (row & 3) * panel_width(&F, row >> 2); }

/* The entries of M = FF' between a row and each member. */
static void overlaps(solver *s, int row, real *result) {
  const real *own = row_of_F(row);
  for (int i = 0; i < s->size; i++) {
    const int member = s->members[i];
    result[i] = dot(own, row_of_F(member), variables_before[(member < row ? member : row) + 1]);
  }
}
