/** A mistake in what the user gave. The message names the place and the mend, so it is shown without a stack trace. */
export class InputError extends Error {
  override readonly name = "InputError";
}
