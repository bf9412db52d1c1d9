/* One solver's memory. The fields are private, and change between releases. */
typedef struct {
  /* The problem, in scaled rows: v = v0 + Fw, where v0 = G theta. */
  NAME_real theta[PARAMETER_ROOM];
  NAME_real lower[ROW_ROOM];
  NAME_real upper[ROW_ROOM];
  NAME_real slope[ROW_ROOM];
  NAME_real v0[ROW_ROOM];
  /* The active set's multipliers, and the interval in which each row's value agrees with its state. */
  NAME_real mu[ROW_ROOM];
  NAME_real floor[ROW_ROOM];
  NAME_real ceiling[ROW_ROOM];
  /* The candidate point, with length = |w|. */
  NAME_real w[VARIABLE_ROOM];
  NAME_real v[ROW_ROOM];
  NAME_real length;
  NAME_real tolerance;
  NAME_real most_miss;
  /* An entering row's projection on the members, 1 + |p|, and the change in w for a unit of its multiplier. */
  NAME_real p[MEMBER_ROOM];
  NAME_real spread;
  NAME_real d[VARIABLE_ROOM];
  /* ADMM's iterates, and how far its prox may move each row. */
  NAME_real y[ROW_ROOM];
  NAME_real u[ROW_ROOM];
  NAME_real reach[ROW_ROOM];
  /* Any phase may borrow these. `scattered` is zero between uses. */
  NAME_real residual[MEMBER_ROOM];
  NAME_real correction[MEMBER_ROOM];
  NAME_real scattered[ROW_ROOM];
  NAME_real spare[SPARE_ROOM];
  /* The last answer, U theta + Vw, and what the rest of it is formed from. */
  NAME_real answer[ANSWER_ROOM];
  NAME_real answer_w[VARIABLE_ROOM];
#include "solver/kinds-memory.h"
  int size;
  int blocker;
  int stray;
  int broken_count;
  /* Every row from here on is free: now, and in the two guesses at the next set. */
  int row_end;
  int guesses_end;
  long iterations;
  long polish_steps;
  long most_steps;
  NAME_index members[MEMBER_ROOM];
  signed char state[ROW_ROOM];
  signed char guess[ROW_ROOM];
  signed char last[ROW_ROOM];
  signed char shifted[ROW_ROOM];
#if FILTER
  signed char standing[ROW_ROOM];
#endif
  char shifting;
  char widened;
  char relaxed;
  char answer_binds;
  char answer_is_partial;
  char limits_changed;
} QP_memory;

void QP_prepare(QP_memory *s);
void QP_set_limit(QP_memory *s, int row, NAME_real min, NAME_real max);
int QP_solve(QP_memory *s);
NAME_real QP_doubt(const QP_memory *s, int row);
NAME_real QP_force(const QP_memory *s, int row);
void QP_complete_answer(QP_memory *s);
void QP_pass(QP_memory *s);
void QP_forget(QP_memory *s);
#if LIVE
#include "solver/factoring/interface.h"
#endif
