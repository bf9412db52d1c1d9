/* The commands that are on their way to the plant, oldest first. */
static void reset_delay_line(NAME_t *c) {
  for (int k = 0; k < DELAY; k++) copy(c->pending[k], c->acting, INPUTS);
}

/* Sends the command, and takes the one that reaches the plant now. */
static void exchange_command(NAME_t *c) {
  copy(c->acting, c->pending[0], INPUTS);
  for (int k = 1; k < DELAY; k++) copy(c->pending[k - 1], c->pending[k], INPUTS);
  copy(c->pending[DELAY - 1], c->u, INPUTS);
}
