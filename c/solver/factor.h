/* The members are the rows on a limit, A, and are always independent. A factor solves with their block M_AA of M. */

/* Closes the gap that a member leaves. */
static void strike_member(solver *s, int position) {
  s->size--;
  memmove(s->members + position, s->members + position + 1, (size_t)(s->size - position) * sizeof *s->members);
}
