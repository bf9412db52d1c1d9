struct NAME_memory {
  NAME_qp_memory qp;
#if OFFSET_FREE
  NAME_targets_memory targets;
#endif
  /* The limits in force, for the inputs, moves, states, outputs and constraints in turn. */
  NAME_real min[CHANNELS];
  NAME_real max[CHANNELS];
  NAME_real safe_input[INPUTS];
  /* [state; output; input]. */
  NAME_real reference[REFERENCES];
#if PREVIEW
  /* The changes to come, soonest first. NaN leaves an entry as it is. */
  NAME_real scheduled[SCHEDULE_LENGTH][REFERENCES];
  NAME_real ahead[REFERENCES];
#endif
  /* [state; offsets]. */
  NAME_real estimate[STATES + OFFSETS];
  NAME_real disturbance[DISTURBANCES];
  /* What acts on the plant until the next measurement. */
  NAME_real acting[INPUTS];
  NAME_real acting_disturbance[DISTURBANCES];
#if DELAYED
  /* The commands on their way to the plant, oldest first. */
  NAME_real pending[DELAY][INPUTS];
#endif
#if KALMAN
  NAME_real elimination[MEASUREMENTS][MEASUREMENTS];
#endif
  /* The last command, and the input that the next move is measured from. */
  NAME_real u[INPUTS];
  NAME_real last[INPUTS];
#if PREVIEW
  /* How many steps come before each scheduled change. */
  long wait[SCHEDULE_LENGTH];
  int scheduled_count;
#endif
  /* Samples since the last answer. From the horizon on, there is no plan left. */
  int age;
  int samples_unseen;
  int missing_readings;
  char has_started;
  char has_sent;
  char reference_has_changed;
};
