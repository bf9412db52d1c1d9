/* Takes one iteration or polish step, or gives the limit that forbids it. */
static inline int spend(solver *s, long *count) {
  if (s->iterations + s->polish_steps >= s->most_steps) return NAME_ITERATION_LIMIT;
  ++*count;
  return UNFINISHED;
}
