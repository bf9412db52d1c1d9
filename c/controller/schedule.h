/* A vector in force, and the changes to it that are to come. After the last change, it holds. */
enum { OF_REFERENCES, OF_DISTURBANCES, OF_PRICES, OF_LIMITS, SCHEDULE_KINDS };

/* Each vector at some step of the horizon. Where it is not seen ahead, that is the one in force. */
#if PREVIEW
#define REFERENCE_AHEAD(c) (c)->reference_ahead
#else
#define REFERENCE_AHEAD(c) (c)->reference
#endif
#if FORESEES_DISTURBANCES
#define DISTURBANCE_AHEAD(c) (c)->disturbance_ahead
#else
#define DISTURBANCE_AHEAD(c) (c)->disturbance
#endif
#if FORESEES_PRICES
#define PRICES_AHEAD(c) (c)->prices_ahead
#else
#define PRICES_AHEAD(c) (c)->prices
#endif
#if FORESEES_LIMITS
#define BOUNDS_AHEAD(c) (c)->bounds_ahead
#else
#define BOUNDS_AHEAD(c) (c)->bounds
#endif
#if SCHEDULES

/* One kind's part of the controller's memory. A kind that is not seen ahead has no width, and never a change. */
typedef struct {
  real *current, *ahead;
  /* Soonest first, with how many steps come before each. NaN leaves an entry as it is. */
  real *changes;
  long *wait;
  long width;
} schedule;

static schedule schedule_of(NAME_t *c, int kind) {
  schedule s = {NULL, NULL, NULL, NULL, 0};
#if PREVIEW
  if (kind == OF_REFERENCES) s = (schedule){c->reference, c->reference_ahead, c->reference_changes, c->reference_wait, REFERENCES};
#endif
#if FORESEES_DISTURBANCES
  if (kind == OF_DISTURBANCES) s = (schedule){c->disturbance, c->disturbance_ahead, c->disturbance_changes, c->disturbance_wait, DISTURBANCES};
#endif
#if FORESEES_PRICES
  if (kind == OF_PRICES) s = (schedule){c->prices, c->prices_ahead, c->price_changes, c->price_wait, INPUTS};
#endif
#if FORESEES_LIMITS
  if (kind == OF_LIMITS) s = (schedule){c->bounds, c->bounds_ahead, c->bound_changes, c->bound_wait, BOUNDS};
#endif
  return s;
}

static void apply_change(real *target, const schedule *s, int at) {
  const real *change = s->changes + at * s->width;
  for (int i = 0; i < s->width; i++) {
    if (!isnan(change[i])) target[i] = change[i];
  }
}

/* Moves the changes from one place on, so that they start at another. */
static void move_changes(NAME_t *c, int kind, int from, int to) {
  const schedule s = schedule_of(c, kind);
  const size_t count = (size_t)(c->scheduled[kind] - from);
  memmove(s.wait + to, s.wait + from, count * sizeof *s.wait);
  memmove(s.changes + to * s.width, s.changes + from * s.width, count * (size_t)s.width * sizeof(real));
  c->scheduled[kind] += to - from;
}

/* The change for this step, which is added if there is none yet. NULL if there is no room. */
static real *change_at(NAME_t *c, int kind, long step) {
  const schedule s = schedule_of(c, kind);
  int at = c->scheduled[kind];
  while (at > 0 && s.wait[at - 1] >= step) at--;
  if (at == c->scheduled[kind] || s.wait[at] > step) {
    if (c->scheduled[kind] == NAME_SCHEDULE_LENGTH) return NULL;
    move_changes(c, kind, at, at + 1);
    s.wait[at] = step;
    for (int i = 0; i < s.width; i++) s.changes[at * s.width + i] = (real)NAN;
  }
  return s.changes + at * s.width;
}

static void clear_changes(NAME_t *c, int kind) {
  c->scheduled[kind] = 0;
  c->has_changed[kind] = 1;
}

/* Lets samples pass, putting in force each change that falls due on them. */
static void advance_schedule(NAME_t *c, int kind, long samples) {
  if (c->scheduled[kind] == 0) return;
  const schedule s = schedule_of(c, kind);
  int due = 0;
  for (int at = 0; at < c->scheduled[kind]; at++) {
    s.wait[at] -= samples;
    if (s.wait[at] < 0) apply_change(s.current, &s, due++);
  }
  if (due > 0) move_changes(c, kind, due, 0);
  c->has_changed[kind] = 1;
}

/* Starts the vector ahead at the sample being computed. */
static void rewind_schedule(NAME_t *c, int kind) {
  const schedule s = schedule_of(c, kind);
  copy(s.ahead, s.current, (int)s.width);
  c->due_ahead[kind] = 0;
}

/* Moves it on to this many steps after the command arrives, and says whether that changed it. */
static int look_ahead(NAME_t *c, int kind, int steps) {
  const int first = c->due_ahead[kind];
  if (first >= c->scheduled[kind]) return 0;
  const schedule s = schedule_of(c, kind);
  while (c->due_ahead[kind] < c->scheduled[kind] && s.wait[c->due_ahead[kind]] < DELAY + steps) {
    apply_change(s.ahead, &s, c->due_ahead[kind]++);
  }
  return c->due_ahead[kind] > first;
}
#else

/* This controller sees nothing ahead. */
static inline void clear_changes(NAME_t *c, int kind) { c->has_changed[kind] = 1; }
static inline void advance_schedule(NAME_t *c, int kind, long samples) { (void)c, (void)kind, (void)samples; }
static inline void rewind_schedule(NAME_t *c, int kind) { (void)c, (void)kind; }
static inline int look_ahead(NAME_t *c, int kind, int steps) { return (void)c, (void)kind, (void)steps, 0; }
#endif
