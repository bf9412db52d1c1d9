/* The entries of M = FF' between a row and each member. */
static void overlaps(solver *s, int row, real *result) {
  s->scattered[row] = -1;
  backward(s, &F, s->scattered, row + 1, s->d);
  forward(s, &F, s->d, VARIABLES, s->scattered, s->spare, members_end(s));
  s->scattered[row] = 0;
  for (int i = 0; i < s->size; i++) result[i] = s->spare[s->members[i]];
}
