  /* Tables that change. Through macros of the same names, the solver reads these as it would constant ones. */
  NAME_real unit[ROW_ROOM];
  NAME_real give[ROW_ROOM];
  NAME_real stated_slope[ROW_ROOM];
  NAME_real W[ROW_ROOM];
#if SQUARED
  NAME_real compliance[ROW_ROOM];
  NAME_real shrink[ROW_ROOM];
#endif
  NAME_real F_values[F_ROOM];
  NAME_real H_values[F_ROOM];
  NAME_real V_values[V_ROOM];
  /* The limits in the caller's units; 1 / unit, or 0 for a row that is switched off; each channel's largest unit. */
  NAME_real given_lower[ROWS];
  NAME_real given_upper[ROWS];
  NAME_real scale[ROWS];
  NAME_real largest[CHANNEL_COUNT];
  NAME_real unit_sum;
  /* The coefficients, laid out as in coefficients.h, with the weights' roots and the residuals that they make. */
  NAME_real values[VALUE_COUNT];
  NAME_real weight_roots[ROOT_ROOM];
  NAME_real share[RESIDUAL_ENTRIES];
  /* One stage over [u; z], the rows to reduce and their triangle, and a row [T K] for each variable. */
  NAME_real assembled[ASSEMBLY_ROOM];
  NAME_real unreduced[UNREDUCED_ROOM];
  NAME_real kept_cost[TRIANGLE_SQUARE];
  NAME_real R[TRIANGLE_SQUARE];
  NAME_real policy[POLICY_ROOM];
  NAME_real admm_policy[POLICY_ROOM];
  NAME_real least_share;
  NAME_real spread_roots[2][SPREAD_ROOM];
  /* The last simulation, the way from its w to the optimum with no limits, and both for the last answer. */
  NAME_real free_rows[ROWS];
  NAME_real free_answer[ANSWER_ROOM];
  NAME_real residuals[RESIDUAL_ROOM];
  NAME_real base[VARIABLE_ROOM];
  NAME_real way[VARIABLE_ROOM];
  NAME_real kept_answer[ANSWER_ROOM];
  NAME_real kept_way[VARIABLE_ROOM];
#if ADJUSTMENT
  /* The values before a change, and room for sampling, roots and the terminal weight. */
  NAME_real before[VALUE_COUNT];
  NAME_real work[WORK_ROOM];
  int plant_count_before;
  int terminal_kind;
  int terminal_kind_before;
  int tie_break_rank;
#endif
  int plant_count;
  int rank[WEIGHT_COUNT];
  int residual_count[KIND_COUNT];
  int entry_start[KIND_COUNT + 1];
  int residual_total;
  int step_top;
  int dynamics_kind;
  int cost_kind;
  int limited_kind;
  int spread_side;
  int spread_columns;
  int passes;
  int entry_residual[RESIDUAL_ENTRIES];
  int entry_plus[RESIDUAL_ENTRIES];
  int entry_minus[RESIDUAL_ENTRIES];
  char uses_sensors;
  char is_cost_kept;
  char is_sound;
  char is_new;
  char was_new;
  char is_ready_for_admm;
  char is_unfactored;
