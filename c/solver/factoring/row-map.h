/* A causal matrix, row after row, each as long as the variables that it depends on, and padded. */
static inline long row_place(int is_answer, int row) { return is_answer ? V_start[row] : F_start[row]; }

/* v = base + map * w for the rows before `row_end`, where w is zero from `variable_end` on. */
static void forward(solver *s, const causal_map *map, const real *w, int variable_end, const real *base, real *v,
                    int row_end) {
  (void)s;
  for (int row = 0; row < row_end; row++) {
    const long start = row_place(map->is_answer, row);
    const int length = (int)(row_place(map->is_answer, row + 1) - start);
    v[row] = base[row] + dot_row(map->values + start, w, length < variable_end ? length : variable_end);
  }
}

/* w = -map' * mu, where mu is zero from `row_end` on. */
static void backward(solver *s, const causal_map *map, const real *mu, int row_end, real *w) {
  (void)s;
  clear(w, VARIABLE_ROOM);
  for (int row = 0; row < row_end; row++) {
    if (mu[row] != 0) add_scaled(w, -mu[row], map->values + F_start[row], (int)(F_start[row + 1] - F_start[row]));
  }
}

/* The entries of M = FF' between a row and each member. */
static void overlaps(solver *s, int row, real *result) {
  for (int i = 0; i < s->size; i++) {
    const int member = s->members[i];
    result[i] = dot_row(s->F_values + F_start[member], s->F_values + F_start[row],
                        variables_before[(member < row ? member : row) + 1]);
  }
}
