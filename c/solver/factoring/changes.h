/* Writes a block of a matrix, unless there is none given. False if it is not finite. */
static int write_block(real *target, int stride, const real *given, int rows, int columns) {
  for (int i = 0; given && i < rows; i++) copy(target + i * stride, given + i * columns, columns);
  return !given || all_finite(given, rows * columns);
}

int QP_set_weights(solver *s, const real *state, const real *output, const real *input, const real *move,
                   int terminal_kind, const real *terminal) {
  const real *given[] = {state, output, input, move, terminal_kind == NAME_TERMINAL_MATRIX ? terminal : 0};
  int changed = terminal_kind == NAME_TERMINAL_KEEP ? 0 : 1 << OF_TERMINAL, is_sound = 1;
  if (terminal_kind < NAME_TERMINAL_KEEP || terminal_kind > NAME_TERMINAL_MATRIX) return UNSUPPORTED;
  if (terminal_kind == NAME_TERMINAL_MATRIX ? !terminal : terminal_kind == NAME_TERMINAL_LQR && !ALLOWS_LQR)
    return UNSUPPORTED;
  if (!SAMPLER && (state || given[OF_TERMINAL])) return UNSUPPORTED;
  begin_change(s);
  for (int weight = 0; weight <= OF_TERMINAL; weight++) {
    const int room = weight_size[weight], size = weight == OF_TERMINAL ? STEP_ROWS : room;
    if (!given[weight]) continue;
    clear(weight_of(s, weight), room * room);
    is_sound &= write_block(weight_of(s, weight), room, given[weight], size, size);
    changed |= 1 << weight;
  }
  if (terminal_kind != NAME_TERMINAL_KEEP) s->terminal_kind = terminal_kind;
  return apply_change(s, is_sound ? ACCEPTED : OVERFLOWS, changed);
}
#if SAMPLER

static int write_plant(real *plant, const real *A, const real *B, const real *E, const real *offset) {
  enum { BEFORE_E = STEP_ROWS + INPUT_PLACES };
  return write_block(plant, WRITTEN_COLUMNS, A, STEP_ROWS, STEP_ROWS) &&
         write_block(plant + STEP_ROWS, WRITTEN_COLUMNS, B, STEP_ROWS, INPUT_PLACES) &&
         write_block(plant + BEFORE_E, WRITTEN_COLUMNS, E, STEP_ROWS, WRITTEN_COLUMNS - BEFORE_E - 1) &&
         write_block(plant + WRITTEN_COLUMNS - 1, WRITTEN_COLUMNS, offset, STEP_ROWS, 1);
}

int QP_set_plant(solver *s, const real *A, const real *B, const real *C, const real *E, const real *offset) {
  begin_change(s);
  s->plant_count = 1;
  const int is_sound = write_plant(s->values + WRITTEN_AT, A, B, E, offset) &&
                       write_block(s->values + SENSORS_AT, SENSOR_COLUMNS, C, SENSOR_ROWS, STEP_ROWS);
  return apply_change(s, is_sound ? take_plant(s) : OVERFLOWS, PLANT_CHANGED);
}

int QP_set_plant_ahead(solver *s, int count, const real *A, const real *B, const real *offset) {
  real *plant = s->work + 3 * WRITTEN_SIZE;
  int outcome = ACCEPTED;
  if (count < 1 || count > MOST_PLANTS) return UNSUPPORTED;
  begin_change(s);
  s->plant_count = count;
  copy(plant, s->values + WRITTEN_AT, WRITTEN_SIZE);
  for (int stage = 0; stage < count && outcome == ACCEPTED; stage++) {
    const int top = stage * STEP_ROWS;
    const int is_sound =
        write_plant(plant, A ? A + top * STEP_ROWS : 0, B ? B + top * INPUT_PLACES : 0, 0, offset ? offset + top : 0);
    outcome = is_sound ? take_stage(s, plant, stage) : OVERFLOWS;
  }
  return apply_change(s, outcome, PLANT_CHANGED);
}
#else

/* A transfer matrix has no A and B to set. */
int QP_set_plant(solver *s, const real *A, const real *B, const real *C, const real *E, const real *offset) {
  (void)s, (void)A, (void)B, (void)C, (void)E, (void)offset;
  return UNSUPPORTED;
}

int QP_set_plant_ahead(solver *s, int count, const real *A, const real *B, const real *offset) {
  (void)s, (void)count, (void)A, (void)B, (void)offset;
  return UNSUPPORTED;
}
#endif

/* [A B E offsetOnState drift taps] and [C D F offsetOnOutput outputOffset taps], row after row. */
const real *QP_step_matrix(const solver *s, int stage) { return s->values + step_start(s, stage); }

const real *QP_sensor_matrix(const solver *s) { return s->values + SENSORS_AT; }

/* The weight on the state, the output, the input or the move: 0 to 3. */
const real *QP_weight(const solver *s, int which) { return s->values + weight_start[which]; }
