  /* The theta of the last answer. */
  NAME_real kept_theta[PARAMETER_ROOM];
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
