export type Precision = "double" | "float";

export interface Target {
  /** The prefix of every file and symbol. */
  name: string;
  precision: Precision;
}

export interface Sources extends Target {
  /** Each file's text, by its name. */
  files: Map<string, string>;
}

export const REAL_BYTES: Record<Precision, number> = { double: 8, float: 4 };

/** The runtime works on four numbers at a time, and pads its vectors and matrices to suit. */
export const LANES = 4;

export function padded(count: number): number {
  return Math.ceil(count / LANES) * LANES;
}

export interface IntegerType {
  name: "signed char" | "short" | "long";
  /** On a 32-bit chip. */
  bytes: number;
}

export function integerTypeFor(largest: number): IntegerType {
  if (largest < 2 ** 7) return { name: "signed char", bytes: 1 };
  return largest < 2 ** 15 ? { name: "short", bytes: 2 } : { name: "long", bytes: 4 };
}

/** Named sizes and switches, as the files in c/ use them. */
export type Sizes = Record<string, number | boolean>;

/** How far an input may be from the host's, as a share of its peak. */
export const ALLOWED_ERROR: Record<Precision, number> = { double: 1e-6, float: 1e-3 };
