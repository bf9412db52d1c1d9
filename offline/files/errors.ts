import { getSystemErrorMap } from "node:util";
import { InputError } from "../../src/errors.js";

/** Runs `action`, and puts the file's name before the message of any `InputError` that it throws. */
export function inFile<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`, { cause: error }) : error;
  }
}

/** "permission denied" rather than "EACCES: permission denied, open '…'". */
export function systemReason(error: unknown): string {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}
