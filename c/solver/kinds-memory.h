#if LIVE
#include "solver/factoring/memory.h"
#else
#if DENSE_OPTIMUM
  /* The theta of the last answer. */
  NAME_real kept_theta[PARAMETER_ROOM];
#else
  /* A sweep over the stages: where z lies in the buffer now, and the stage that it belongs to. */
  NAME_real buffer[BUFFER_LENGTH];
  NAME_real scratch[SCRATCH_LENGTH];
  long at;
  int stage;
  /* The plan with no limits, and that of the last answer. */
  NAME_real f[VARIABLES];
  NAME_real free_length;
  NAME_real residuals[RESIDUAL_COUNT];
  NAME_real sizes[ROWS];
  NAME_real free_answer[ANSWER_LENGTH];
  NAME_real kept_answer[ANSWER_LENGTH];
#endif
#endif
#if FILTER
  /* For each stage, the square root of z's covariance before its rows are measured. */
  NAME_real roots[STAGES + 1][CARRIED][CARRIED];
  NAME_real gains[ROWS][STAGE_WIDTH];
  NAME_real pivots[ROWS];
  NAME_real root[STAGE_WIDTH][STAGE_WIDTH];
  NAME_real advanced[CARRIED][STAGE_WIDTH];
  int factored_stages;
#else
  NAME_real T[TRIANGLE_ROOM];
#endif
