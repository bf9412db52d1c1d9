// The checks on what a user asks of `identify`.
import { z } from "zod";
import { InputError } from "../../src/errors.js";
import { oneEach } from "../../src/excite/rig.js";
import type { Request } from "./choose.js";
import type { Experiments } from "./data/experiments.js";
import { LARGEST_ORDER } from "./modal/search.js";
import { STRUCTURES, type IdentifyOptions } from "./types.js";
import { rounded } from "./wording.js";

const column = z.union([z.string(), z.int().positive()]);
const seconds = z.number().positive();

const schema = z
  .strictObject({
    ...{ inputs: z.array(column), outputs: z.array(column), disturbances: z.array(column), time: column },
    ...{ timeUnit: z.string(), sampleTime: seconds, period: seconds, name: z.string() },
    rows: z.array(z.tuple([z.int().positive(), z.union([z.int().positive(), z.literal(Infinity)])])).min(1),
    before: z.array(z.number()),
    structure: z.enum(STRUCTURES),
    order: z.int().positive().max(LARGEST_ORDER),
    deadTime: z.array(z.number().nonnegative()),
    onProgress: z.custom((value) => typeof value === "function"),
  } satisfies { [Key in keyof IdentifyOptions]-?: z.ZodType })
  .partial();

export function checkOptions(options: IdentifyOptions): void {
  const issue = schema.safeParse(options).error?.issues[0];
  if (issue) throw new InputError(`${z.core.toDotPath(issue.path) || "options"}: ${issue.message}`);
  const { order, structure = "auto" } = options;
  if (order && structure !== "auto" && structure !== "state-space") {
    throw new InputError(
      `--order counts the states of a state-space model, so it cannot go with --structure ${structure}`,
    );
  }
}

function strideOf(period: number, sampleTime: number): number {
  const stride = Math.max(1, Math.round(period / sampleTime));
  if (Math.abs((stride * sampleTime) / period - 1) < 1e-6) return stride;
  const nearest = rounded(stride * sampleTime, 9);
  throw new InputError(
    `--period ${period} is no whole multiple of the data's ${sampleTime} s: the nearest is ${nearest}`,
  );
}

export function requestOf(
  options: IdentifyOptions,
  { names, sampleTime, runs }: Experiments,
): Request & { before?: number[] } {
  const { order, structure, deadTime, before, period = sampleTime, onProgress = () => {} } = options;
  const inputs = names.inputs.map(({ name }) => name);
  const deadTimes = deadTime ? oneEach("--dead-time", deadTime, inputs).map((time) => time / sampleTime) : [];
  const rows = Math.max(...runs.map(({ outputs }) => outputs[0].length));
  if (deadTimes.some((samples) => samples > rows / 2)) {
    throw new InputError(
      `--dead-time is over half of the test's ${rounded(rows * sampleTime, 4)} s: give it in seconds`,
    );
  }
  return {
    ...{ order, deadTimes, onProgress, inputs: inputs.length, stride: strideOf(period, sampleTime) },
    structure: order ? "state-space" : (structure ?? "auto"),
    before: before && oneEach("--before", before, inputs),
    outputNames: names.outputs.map(({ name }) => name),
  };
}
