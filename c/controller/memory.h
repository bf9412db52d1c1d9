struct NAME_memory {
  NAME_qp_memory qp;
#if OFFSET_FREE
  NAME_targets_memory targets;
#if ADJUSTABLE
  NAME_real steady_work[STEADY_WORK];
#endif
#endif
#if ESTIMATES
  NAME_filter_memory filter;
#if SCEPTICAL
  NAME_filter_memory sceptic;
#endif
#if ADJUSTABLE
  /* The plant of the sample that has just ended. */
  NAME_real acted[ACTED_LENGTH];
#endif
  /* For each sensor: its last valid reading, and by how much that differed from the one before. */
  NAME_real last_reading[MEASUREMENTS];
  NAME_real change[MEASUREMENTS];
  /* The noise that it has shown, how far its standing reading has held the estimate back, and its mean squared surprise. */
  NAME_real spread[MEASUREMENTS];
  NAME_real held_back[MEASUREMENTS];
  NAME_real score[MEASUREMENTS];
  /* Its mean surprise, now and when its standing reading was new. */
  NAME_real bias[MEASUREMENTS];
  NAME_real bias_before[MEASUREMENTS];
#if WEIGHS_SUBSETS
  NAME_real elimination[MEASUREMENTS][MEASUREMENTS];
#endif
#else
  NAME_real estimate[STATES];
  /* Each state at the last look, and how far it should have moved while it has stood. */
  NAME_real seen[STATES];
  NAME_real expected_move[STATES];
#endif
  /* The limits in force: the mins of the inputs, moves, states, outputs and constraints in turn, and then the maxes. */
  NAME_real bounds[BOUNDS];
#if FORESEES_LIMITS
  /* Those at some step ahead, those at which the command arrives, and those of a new run. */
  NAME_real bounds_ahead[BOUNDS];
  NAME_real binding[BOUNDS];
  NAME_real unscheduled[BOUNDS];
  NAME_real bound_changes[BOUND_CHANGES];
#endif
  NAME_real safe_input[INPUTS];
  /* The value that each input is to be held at, and as near to it as this sample's limits allow. NaN is automatic. */
  NAME_real manual[INPUTS];
  NAME_real pinned[INPUTS];
  /* [state; output; input]. */
  NAME_real reference[REFERENCES];
#if PREVIEW
  NAME_real reference_ahead[REFERENCES];
  NAME_real reference_changes[REFERENCE_CHANGES];
#endif
  NAME_real disturbance[DISTURBANCES];
#if FORESEES_DISTURBANCES
  NAME_real disturbance_ahead[DISTURBANCES];
  NAME_real disturbance_changes[DISTURBANCE_CHANGES];
#endif
#if PRICED
  NAME_real prices[INPUTS];
#endif
#if FORESEES_PRICES
  NAME_real prices_ahead[INPUTS];
  NAME_real price_changes[PRICE_CHANGES];
#endif
  /* What acts on the plant until the next measurement. */
  NAME_real acting[INPUTS];
  NAME_real acting_disturbance[DISTURBANCES];
  /* What dead times still hold: now, and at some later step. */
  NAME_real past[HISTORY + TAPS];
#if PREDICTS
  NAME_real past_ahead[HISTORY + TAPS];
#endif
#if DELAYED
  NAME_real pending[DELAY][INPUTS];
#endif
  /* The last command, and the input that the next move is measured from. */
  NAME_real u[INPUTS];
  NAME_real last[INPUTS];
#if PREVIEW
  long reference_wait[SCHEDULE_LENGTH];
#endif
#if FORESEES_DISTURBANCES
  long disturbance_wait[SCHEDULE_LENGTH];
#endif
#if FORESEES_PRICES
  long price_wait[SCHEDULE_LENGTH];
#endif
#if FORESEES_LIMITS
  long bound_wait[SCHEDULE_LENGTH];
#endif
#if ESTIMATES
  /* Samples since each sensor's reading was taken, for how many its value has stood, and how often it has changed. */
  long silent[MEASUREMENTS];
  long standing[MEASUREMENTS];
  int changes[MEASUREMENTS];
  int taken_count;
#endif
#if SCHEDULES
  /* For each kind of schedule: how many changes wait, and the first that its vector ahead does not hold yet. */
  int scheduled[4];
  int due_ahead[4];
#endif
  /* Samples since the last answer. From the horizon on, there is no plan left. */
  int age;
  int missing_readings;
  char faults[MEASUREMENTS];
#if ESTIMATES
  char taken[MEASUREMENTS];
#if SCEPTICAL
  char trusted[MEASUREMENTS];
#endif
  /* Stuck, or silent for a horizon past when it was due. */
  char dead[MEASUREMENTS];
  char disagrees[MEASUREMENTS];
  char is_as_before[MEASUREMENTS];
  char has_started;
  char is_handed_over;
  char is_sceptical;
  char has_unseen_doubt;
#if RETUNES
  char is_plant_changed;
#endif
#else
  char looks[STATES];
  char is_frozen[STATES];
  char until_look;
#endif
#if OFFSET_FREE
  char has_stale_target_limits;
#endif
#if CAN_FOLLOW_STATE
  char output_follows_state;
#endif
  char has_changed[4];
  char has_manual;
  char has_sent;
  char is_answer_complete;
};
