// The schema of a plant, in each of its forms.
import { z } from "zod";
import { folded } from "../../../src/spelling/tolerate.js";
import { deviations, matrix, section, vector } from "./fields.js";

const TIME_UNITS = { s: /^sec(ond)?s?$/i, min: /^min(ute)?s?$/i, h: /^h(ou)?rs?$/i, d: /^days?$/i };

function shortTimeUnit(value: unknown): unknown {
  return (
    Object.entries(TIME_UNITS).find(([, word]) => typeof value === "string" && word.test(folded(value)))?.[0] ?? value
  );
}

const time = z
  .enum(["discrete", "continuous"])
  .describe("discrete: x⁺ = Ax + Bu. continuous: dx/dt = Ax + Bu, sampled with a zero-order hold.");

const entry = z.union([
  z.number(),
  z.string().describe("An expression in s or z, such as 12.8*exp(-s)/(16.7s+1)."),
  section({
    num: vector.describe("The numerator's coefficients, in descending powers."),
    den: vector.optional().describe("The denominator's coefficients, in descending powers. Default: 1."),
    deadTime: z.number().nonnegative().optional().describe("In the plant's unit of time."),
  }),
]);
const transferMatrix = z.array(z.array(entry)).min(1).optional();

const plantKeys = {
  time: time.optional(),
  A: matrix.optional().describe("States × states, as a list of rows."),
  B: matrix.optional().describe("States × inputs."),
  C: matrix.optional().describe("Outputs × states. Default: the identity."),
  D: matrix.optional().describe("Outputs × inputs. Default: zeros."),
  E: matrix.optional().describe("States × measured disturbances."),
  F: matrix.optional().describe("Outputs × measured disturbances. Default: zeros."),
  offset: vector.optional().describe("A constant added to the dynamics, for each state."),
  transfer: transferMatrix.describe("In place of A, B and C: a row for each output and a column for each input."),
  disturbanceTransfer: transferMatrix.describe("A row for each output and a column for each measured disturbance."),
  deadTime: deviations.optional().describe("The time that an input takes to act: one for all, or one for each."),
  file: z.string().optional().describe("A .mat or .npz file, relative to the model, that holds the matrices by name."),
  timeUnit: z
    .preprocess(shortTimeUnit, z.enum(["s", "min", "h", "d"]))
    .optional()
    .describe("The unit of time within the plant. Default: s."),
};
export const plantSchema = section(plantKeys);
export const truePlantSchema = section({
  ...plantKeys,
  gain: z
    .union([z.number(), vector])
    .optional()
    .describe("A factor on each input's effect: one for all, or one for each. Default: 1."),
});
export const PLANT_FORMS = {
  anyOf: [{ required: ["time", "A", "B"] }, { required: ["transfer"] }, { required: ["file"] }],
};

export type WrittenPlant = z.output<typeof plantSchema>;
export type WrittenEntry = z.output<typeof entry>;
