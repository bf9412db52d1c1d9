/* How each limited row is scaled. A row that no variable moves has a unit of 1 and a scale of 0, and is switched off.
 */
static void start_units(solver *s) {
  clear(s->largest, CHANNEL_COUNT);
  s->unit_sum = 0;
}

/* `sum` is the `line` times the spread. Until its channel has first been moved, its norm may be a blurred zero. */
static void take_unit(solver *s, int row, const real *sum, const real *line) {
  real *largest = s->largest + row_channel[row];
  const real norm = SQRT(dot_row(sum, sum, s->spread_columns));
  const int moves = norm > (*largest > 0 ? 0 : CANCELLED * size_in_spread(s, line));
  unit[row] = moves ? norm : 1;
  s->scale[row] = moves ? 1 / norm : 0;
  if (moves && norm > *largest) *largest = norm;
  s->unit_sum += norm;
}

/* A channel's violations count alike at every stage, and channels are compared by how far the inputs move them. */
static int finish_units(solver *s) {
  for (int row = 0; row < ROWS; row++)
    give[row] = gives_way[row] && s->scale[row] > 0 ? unit[row] / s->largest[row_channel[row]] : 0;
  return s->unit_sum < ENDLESS;
}
