/* Products with the map from w to the rows, under one set of gains. */
typedef stage_gains causal_map;

static const causal_map F = {gain_start, gain_width, gain_values};
static const causal_map H = {admm_gain_start, admm_gain_width, admm_gain_values};

/* v = base + map * w for the rows before `row_end`, where w is zero from `variable_end` on. */
static void forward(solver *s, const causal_map *map, const real *w, int variable_end, const real *base, real *v, int row_end) {
  begin_at(s, 0);
  for (int k = 0; k < STAGED_STAGES && staged_row_start[k] < row_end; k++) {
    decide(s, map, w, variable_end);
    for (int row = staged_row_start[k], i = first_of(s, OF_ROWS); row < staged_row_start[k + 1]; row++, i++) {
      v[row] = base[row] + row_scale[row] * value_of(s, i);
    }
    advance_stage(s);
  }
}

/* w = -map' * mu, where mu is zero from `row_end` on. */
static void backward(solver *s, const causal_map *map, const real *mu, int row_end, real *w) {
  int stages = 0;
  while (stages < STAGED_STAGES && staged_row_start[stages] < row_end) stages++;
  clear(w, VARIABLE_ROOM);
  begin_at(s, stages);
  for (int k = stages - 1; k >= 0; k--) {
    retreat_stage(s);
    for (int row = staged_row_start[k], i = first_of(s, OF_ROWS); row < staged_row_start[k + 1]; row++, i++) {
      spread_over(s, i, row_scale[row] * mu[row]);
    }
    account(s, map, w);
  }
}
#include "solver/swept-overlaps.h"
