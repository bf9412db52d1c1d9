// What an adjustable controller needs to work out its targets' problem again. The problem is one stage,
// [cost; limit rows; answer] over [freedoms; reference; disturbances; offsets; 1; state], and its answer is [x; y; u].
import { z } from "zod";

export const NEVER_HELD = 0;
export const HELD_IF_WEIGHTED = 1;
export const ALWAYS_HELD = 2;

export const recipeSchema = z.object({
  /** A natural size for each entry of [x; y; u]. */
  units: z.array(z.number().positive()),
  /** For each output, when it is held on its reference. */
  hold: z.array(z.literal([NEVER_HELD, HELD_IF_WEIGHTED, ALWAYS_HELD])),
  /** Each limit row, over [x; y; u]. */
  rows: z.array(z.array(z.number())),
  /** The column of [A, B, E] that each tap adds to at rest. */
  tapColumns: z.array(z.int().nonnegative()),
  /** How many disturbances and offsets there are, and one for the constant. */
  forcings: z.int().positive(),
  /** The answer's x and y aim at the references even while the limits keep every steady state from them. */
  keepsReferences: z.literal(true).optional(),
  /** The answer goes on with what `Targets` needs to hold ground. */
  holdsGround: z.literal(true).optional(),
});

export type Recipe = z.infer<typeof recipeSchema>;

export function answerLengthOf({ units, holdsGround }: Recipe, inputs: number): number {
  return holdsGround ? 2 * units.length + inputs : units.length;
}

/** A matrix, row after row. */
export interface View {
  readonly values: Float64Array;
  readonly stride: number;
}

/** The plant and the weights in force. */
export interface Design {
  /** [A, B, E, offsetOnState, drift, taps], and [C, D, F, offsetOnOutput, outputOffset, taps]. */
  readonly step: View;
  readonly sensors: View;
  readonly weights: Readonly<Record<"state" | "output" | "input", View>>;
}

/** A difference that is this small beside its terms is a zero that rounding has blurred. */
export const CANCELLED = 1e-12;

export function added(sum: number, term: number): number {
  return Math.abs(sum + term) > CANCELLED * Math.abs(term) || Number.isNaN(sum + term) ? sum + term : 0;
}
