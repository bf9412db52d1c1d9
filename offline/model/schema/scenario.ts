// The schema of a scenario.
import { z } from "zod";
import { deviations, limit, MAX, moves, point, section, step, text, vector } from "./fields.js";
import { truePlantSchema } from "./plant.js";

const valueChanges = z.array(section({ step, value: vector })).optional();

/** In a change, null removes a limit, so it is not dropped as it is in a section. */
const range = z.strictObject({ min: limit, max: limit });
const inputRange = range.extend(moves);
const name = { name: text.optional() };
const ranges = z.union([z.record(z.string(), range), z.array(range.extend(name))]).optional();
const limitChange = section({
  step,
  inputs: z.union([z.record(z.string(), inputRange), z.array(inputRange.extend(name))]).optional(),
  states: ranges,
  outputs: ranges,
  constraints: ranges,
});

const fault = section({
  sensor: text.describe("The name of a measured signal."),
  fault: z.enum(["drop", "slow", "stick", "spike"]).describe("What goes wrong with its readings."),
  step: step.optional().describe("The first sample of the fault. Default: 0."),
  steps: z.int().positive().optional().describe("How long it lasts. Default: 1 for a spike, otherwise to the end."),
  every: z.int().min(2).optional().describe("For slow: only every n-th reading comes. For spike: it recurs so often."),
  value: z.number().optional().describe("What a spike or a stuck sensor reads. Default for stick: its first reading."),
  by: z.number().optional().describe("In place of value: what a spike adds to the reading."),
});

const column = z.union([z.string(), z.int().positive()]);
const table = section({
  file: z.string().describe("A CSV file, relative to the model."),
  columns: z
    .record(z.string(), column)
    .optional()
    .describe("For each schedule, such as outside or heat.price, its column. Default: the columns are so named."),
  time: column.optional().describe("The column of times. Default: one that is named so, or step, or a row a sample."),
  timeUnit: z.string().optional().describe("The unit of the times, where their header has none."),
  decimal: z.enum([".", ","]).optional().describe("The decimal mark, where the table leaves it in doubt."),
});

export const scenarioSchema = section({
  steps: z.int().positive().max(MAX.steps).describe("The number of samples to run."),
  initialState: vector.optional().describe("Default: the operating point, or zeros."),
  initialOutput: vector.optional().describe("In place of initialState: the plant starts at rest with these outputs."),
  initialInput: vector
    .optional()
    .describe("The input before the first sample. Default: the operating point, or zeros."),
  reference: z
    .array(section({ step, ...point }))
    .optional()
    .describe("Changes of reference. Each part holds until it is set again."),
  kicks: z
    .array(section({ step, state: vector }))
    .optional()
    .describe("Added to the state before that step's measurement."),
  disturbances: valueChanges.describe("Values of the measured disturbances, each holding until the next."),
  limits: z.array(limitChange).optional().describe("Changes of limits, by the signal's name. null removes one."),
  prices: valueChanges.describe("A price for each input, each list holding until the next."),
  forecast: section({ disturbances: valueChanges, prices: valueChanges })
    .optional()
    .describe("What the controller is told to expect, where that is not what happens."),
  tables: z.array(table).optional().describe("Files that hold long schedules."),
  faults: z.array(fault).optional().describe("Sensors that drop out, slow down, stick or spike."),
  plant: truePlantSchema.optional().describe("The true plant. What is left out is as in the model."),
  inputBias: z.union([z.number(), vector]).optional().describe("A constant added to the true plant's input."),
  noise: z
    .union([...deviations.options, section({ measurement: deviations.optional(), process: deviations.optional() })])
    .optional()
    .describe("Standard deviations: of each measured value, or {measurement, process}."),
  seed: z.int().optional().describe("Seeds the noise. Default: 0."),
});

export type WrittenScenario = z.output<typeof scenarioSchema>;
