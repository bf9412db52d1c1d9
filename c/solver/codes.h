/* A row's state, whose sign is that of its multiplier. */
enum { BELOW = -2, AT_LOWER = -1, FREE = 0, AT_UPPER = 1, ABOVE = 2 };
/* Beside the statuses: a phase is over, and the solve goes on. */
enum { UNFINISHED = -1 };

static inline int is_on_limit(int state) { return state == AT_LOWER || state == AT_UPPER; }
