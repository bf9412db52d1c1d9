#if ADJUSTMENT

/* How a change ends. Unless it is accepted, nothing has changed. */
enum {
  NAME_ACCEPTED,
  NAME_NOT_FINITE,
  NAME_NOT_CONVEX,
  NAME_UNDETERMINED,
  NAME_NO_LQR,
  NAME_NOT_STABILISABLE,
  NAME_UNSUPPORTED
};
enum { NAME_TERMINAL_KEEP = -1, NAME_TERMINAL_STAGE, NAME_TERMINAL_LQR, NAME_TERMINAL_MATRIX };

int QP_set_weights(QP_memory *s, const NAME_real *state, const NAME_real *output, const NAME_real *input,
                   const NAME_real *move, int terminal_kind, const NAME_real *terminal);
int QP_set_plant(QP_memory *s, const NAME_real *A, const NAME_real *B, const NAME_real *C, const NAME_real *E,
                 const NAME_real *offset);
int QP_set_plant_ahead(QP_memory *s, int count, const NAME_real *A, const NAME_real *B, const NAME_real *offset);
void QP_undo(QP_memory *s);
const NAME_real *QP_step_matrix(const QP_memory *s, int stage);
const NAME_real *QP_sensor_matrix(const QP_memory *s);
const NAME_real *QP_weight(const QP_memory *s, int which);
#else

NAME_real *QP_stage_matrix(QP_memory *s);
int QP_refactor(QP_memory *s);
#endif
