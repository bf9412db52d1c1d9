// The pieces that the model file's schema is built from.
import { z } from "zod";

/** The largest model that is accepted. */
export const MAX = {
  states: 500,
  inputs: 200,
  outputs: 500,
  disturbances: 200,
  constraints: 1000,
  horizon: 10_000,
  delay: 1000,
  /** In samples. */
  deadTime: 10_000,
  steps: 100_000_000,
} as const;

/** Other tools write 1e17, 1e20 or 1e30 for infinity. */
const NO_LIMIT = 1e17;

function isUnlimited(value: unknown): boolean {
  return typeof value === "number" && Math.abs(value) >= NO_LIMIT;
}

/** Refuses unknown keys, and reads a key with no value (`null`, or nothing in YAML) as left out. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const dropEmpty = (value: unknown): unknown =>
    typeof value === "object" && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).filter(([key, entry]) => entry !== null || !(key in shape)))
      : value;
  return z.preprocess(dropEmpty, z.strictObject(shape));
}

export const text = z.string();
export const flag = z.boolean();
export const limit = z.preprocess((value) => (isUnlimited(value) ? null : value), z.number().nullable()).optional();
export const softness = z
  .preprocess(
    (value) => (isUnlimited(value) && !/^-/.test(`${value}`) ? null : value),
    z.number().positive().nullable(),
  )
  .optional();
export const vector = z.array(z.number());
export const matrix = z.array(vector).min(1);
export const weight = z.union([z.number(), vector, matrix]);
export const deviations = z.union([z.number().nonnegative(), z.array(z.number().nonnegative())]);
export const step = z.int().nonnegative().describe("The sample at which this happens, counted from 0.");
export const moves = {
  minMove: limit.describe("The lower limit on u(k) − u(k−1), per sample: zero or negative."),
  maxMove: limit.describe("The upper limit on u(k) − u(k−1), per sample: zero or positive."),
};
export const point = { state: vector.optional(), input: vector.optional(), output: vector.optional() };
