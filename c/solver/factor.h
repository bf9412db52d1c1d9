/* The members are the rows on a limit, A, and are always independent. A factor solves with their block M_AA of M. */

/* Closes the gap that a member leaves. */
static void forget_member(solver *s, int position) {
  s->size--;
  memmove(s->members + position, s->members + position + 1, (size_t)(s->size - position) * sizeof *s->members);
}

/* Whether the members leave w no freedom. One with a squared soft limit takes none away. */
static inline int pins_every_variable(const solver *s) {
  int pinned = s->size;
#if SQUARED
  for (int i = 0; i < s->size; i++) pinned -= compliance_of(s->members[i]) > 0;
#endif
  return pinned >= VARIABLES;
}

/* Whether a row must depend on the members, whatever its direction. */
static inline int leaves_no_room_for(const solver *s, int row) { return pins_every_variable(s) && compliance_of(row) == 0; }

/* One past the last member. */
static inline int members_end(const solver *s) {
  int last = -1;
  for (int i = 0; i < s->size; i++) last = s->members[i] > last ? s->members[i] : last;
  return last + 1;
}
