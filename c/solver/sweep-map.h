/*
 * A causal matrix as a Riccati sweep, linear in the horizon: stage k takes [z(k); w(k)] to [z(k+1); v(k)], from z(0) = 0.
 * Each of the four parts is padded with zeros, so a stage may touch its neighbour's entries and change nothing.
 */
#if LIVE
static inline long stage_place(const causal_map *map, int k) { return map->is_answer ? V_start[k] : F_start[k]; }

static inline int first_row(const causal_map *map, int k) { return map->is_answer ? answer_start[k] : row_start[k]; }
#else
typedef struct {
  const real *values;
  const place *stage_start;
  const NAME_index *row_start;
} causal_map;

static const causal_map F = {F_values, F_start, row_start}, H = {H_values, H_start, row_start};
#if DENSE_OPTIMUM
static const causal_map V = {V_values, V_start, answer_start};
#endif

static inline long stage_place(const causal_map *map, int k) { return map->stage_start[k]; }

static inline int first_row(const causal_map *map, int k) { return map->row_start[k]; }
#endif

/* A stage's lines for z(k+1), and after them those for v(k). */
static inline const real *carried_lines(const causal_map *map, int k) { return map->values + stage_place(map, k); }

static inline const real *line_of(const causal_map *map, int k, int row) {
  return row_in(carried_lines(map, k), STAGE_WIDTH, CARRIED_ROOM + row - first_row(map, k));
}

/* Replaces z(k) by z(k+1) at the head of xi = [z; w]. */
static inline void carry_forward(const causal_map *map, int k, real *xi) {
  real next[CARRIED_ROOM];
  for (int i = 0; i < CARRIED_ROOM; i += 4) {
    store(next + i, panel_times(carried_lines(map, k) + i * STAGE_WIDTH, xi, STAGE_COLUMNS));
  }
  for (int i = 0; i < CARRIED_ROOM; i += 4) store(xi + i, load(next + i));
}

/* The transpose of carry_forward. */
static inline void carry_back(const causal_map *map, int k, real *xi) {
  real later[CARRIED_ROOM];
  for (int i = 0; i < CARRIED_ROOM; i += 4) store(later + i, load(xi + i));
  for (int i = 0; i < STAGE_WIDTH; i += 4) store(xi + i, all(0));
  for (int i = 0; i < CARRIED_ROOM; i += 4) add_rows(xi, carried_lines(map, k) + i * STAGE_WIDTH, STAGE_WIDTH, load(later + i));
}

static int stages_before(const causal_map *map, int row_end) {
  int stages = 0;
  while (stages < STAGES && first_row(map, stages) < row_end) stages++;
  return stages;
}

/* v = base + map * w for the rows before `row_end`. A sweep gains nothing from knowing where w ends. */
static void forward(solver *s, const causal_map *map, const real *w, int variable_end, const real *base,
                    real *v, int row_end) {
  (void)s;
  real xi[STAGE_WIDTH] = {0};
  (void)variable_end;
  for (int k = 0; k < STAGES && first_row(map, k) < row_end; k++) {
    for (int j = CARRIED_ROOM; j < STAGE_WIDTH; j += 4) store(xi + j, load(w + variable_start[k] + (j - CARRIED_ROOM)));
    for (int row = first_row(map, k); row < first_row(map, k + 1); row += 4) {
      store(v + row, plus(load(base + row), panel_times(line_of(map, k, row), xi, STAGE_COLUMNS)));
    }
    carry_forward(map, k, xi);
  }
}

/* w = -map' * mu, where mu is zero from `row_end` on. */
static void backward(solver *s, const causal_map *map, const real *mu, int row_end, real *w) {
  (void)s;
  real xi[STAGE_WIDTH] = {0};
  clear(w, VARIABLE_ROOM);
  for (int k = stages_before(map, row_end) - 1; k >= 0; k--) {
    carry_back(map, k, xi);
    for (int row = first_row(map, k); row < first_row(map, k + 1); row += 4) {
      add_rows(xi, line_of(map, k, row), STAGE_WIDTH, load(mu + row));
    }
    const int count = variable_start[k + 1] - variable_start[k];
    for (int j = 0; j < STAGE_WIDTH - CARRIED_ROOM && j < count; j++) w[variable_start[k] + j] = -xi[CARRIED_ROOM + j];
  }
}

#include "solver/swept-overlaps.h"
