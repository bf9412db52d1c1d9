/** A file for the output folder. */
export interface Output {
  /** From the folder, with forward slashes. */
  path: string;
  content: string | Uint8Array;
  /**
   * What to do about a file of the user's in its place. By default nothing at all is written. A `starter` is meant to
   * become the user's, so is written only once. With `mend`, the user's file stays, and this is what to tell them.
   */
  starter?: true;
  mend?: string;
}

/** What one flag adds to the C. */
export interface Package {
  outputs: Output[];
  /** For the summary: how to use it. */
  usage: string;
  warning?: string;
}
