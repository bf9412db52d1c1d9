typedef struct {
  /* [state; offsets]. */
  NAME_real estimate[ESTIMATED];
  /* What each sensor should read, by how much its last reading differs, and that difference's variance. */
  NAME_real expected[MEASUREMENTS];
  NAME_real surprises[MEASUREMENTS];
  NAME_real variances[MEASUREMENTS];
#if DOUBTS
  NAME_real root[MEASUREMENTS + ESTIMATED][ESTIMATED + MEASUREMENTS + ESTIMATED];
  char is_settled;
#endif
  /* Whether the last prediction left a doubt so large that it had to be capped. */
  char is_capped;
} NAME_filter_memory;
