// Each form in which a plant can be written, checked and sampled. The result is about zero, not the operating point.
import type { Dynamics } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import { explainMissing } from "../model/explain.js";
import { MAX } from "../model/schema/fields.js";
import type { WrittenPlant } from "../model/schema/plant.js";
import { checkMatrix, diagonalMatrix, toVector, type Dimension, type Dimensions } from "../model/shapes.js";
import { counted } from "../model/wording.js";
import { sample, SECONDS, type Feed } from "./sample.js";
import { entriesOf, pathsOf, timeOf } from "./transfer/paths.js";
import { realisePaths } from "./transfer/realise.js";
import { withRoundedPolesAlike } from "./transfer/rounded-poles.js";
import { withoutSpareModes } from "./transfer/shared-modes.js";

export const MATRIX_KEYS = ["A", "B", "C", "D", "E", "F", "offset"] as const;

export interface SampledPlant {
  plant: Dynamics;
  dimensions: Dimensions;
}

/** The sizes that are `given` must be matched. The others are the plant's own. */
export function samplePlant(
  place: string,
  written: WrittenPlant,
  sampleTime: number,
  given: Partial<Dimensions> = {},
): SampledPlant {
  const isTransfer = written.transfer !== undefined;
  const stray = isTransfer ? MATRIX_KEYS.find((key) => written[key]) : written.disturbanceTransfer && "B";
  if (stray && isTransfer) {
    throw new InputError(`${place} has both transfer and ${stray}: write it either as transfer or as matrices`);
  }
  if (stray) throw new InputError(`${place}.disturbanceTransfer goes with transfer: with matrices, use E and F`);
  return (isTransfer ? sampleTransfer : sampleMatrices)(place, written, sampleTime, given);
}

function dimension(key: keyof Dimensions, size: number, source: string): Dimension {
  const noun = key.slice(0, -1);
  if (size > MAX[key]) {
    throw new InputError(`${source} has ${counted(size, noun)}: the most that Trimtab takes is ${MAX[key]}`);
  }
  if (key === "inputs" && size === 0) throw new InputError(`${source} has no columns: give it one for each input`);
  return { size, noun, source };
}

function sampleMatrices(
  place: string,
  written: WrittenPlant,
  period: number,
  given: Partial<Dimensions>,
): SampledPlant {
  const { time, timeUnit = "s", A, B, D, E, F } = written;
  if (!time || !A || !B) {
    const missing = explainMissing([...place.split("."), !A ? "A" : !B ? "B" : "time"]);
    throw new InputError(A || B ? missing : `${place} has no dynamics: give it time, A and B, or transfer`);
  }
  const sourceOf = (key: "C" | "E" | "F"): string => `${written[key] ? "" : "a plant without "}${place}.${key}`;
  const {
    states = dimension("states", A.length, `${place}.A`),
    inputs = dimension("inputs", B[0].length, `${place}.B`),
    outputs = dimension("outputs", (written.C ?? A).length, sourceOf("C")),
    disturbances = dimension("disturbances", (E ?? F)?.[0].length ?? 0, sourceOf(F && !E ? "F" : "E")),
  } = given;
  if (A.every((row) => row.length === A[0].length) && A[0].length !== A.length) {
    throw new InputError(
      `${place}.A has ${counted(A.length, "row")} of ${counted(A[0].length, "column")}: it must be square`,
    );
  }
  const C = written.C ?? diagonalMatrix(A.map(() => 1));
  checkMatrix(`${place}.A`, A, states, states);
  checkMatrix(`${place}.B`, B, states, inputs);
  checkMatrix(`${place}.C`, C, outputs, states);
  if (D) checkMatrix(`${place}.D`, D, outputs, inputs);
  if (E) checkMatrix(`${place}.E`, E, states, disturbances);
  if (F) checkMatrix(`${place}.F`, F, outputs, disturbances);

  const columns = (index: number, toState?: number[][], toOutput?: number[][]): Pick<Feed, "state" | "output"> => ({
    state: A.map((_, i) => toState?.[i][index] ?? 0),
    output: C.map((_, i) => toOutput?.[i][index] ?? 0),
  });
  const feeds = toVector(`${place}.deadTime`, written.deadTime ?? 0, inputs).map((deadTime, index): Feed => {
    return { signal: "input", index, deadTime, place: `${place}.deadTime`, ...columns(index, B, D) };
  });
  for (let index = 0; index < disturbances.size; index++) {
    feeds.push({ signal: "disturbance", index, deadTime: 0, place, ...columns(index, E, F) });
  }
  const offset = toVector(`${place}.offset`, written.offset ?? 0, states);
  const sizes = { input: inputs.size, disturbance: disturbances.size };
  const plant = sample({ place: `${place}.A`, time, timeUnit, A, C, feeds, offset }, sizes, period);
  return { plant, dimensions: { states, inputs, outputs, disturbances } };
}

function sampleTransfer(
  place: string,
  written: WrittenPlant,
  period: number,
  given: Partial<Dimensions>,
): SampledPlant {
  const { transfer = [], disturbanceTransfer, timeUnit = "s" } = written;
  const [source, disturbed] = [`${place}.transfer`, `${place}.disturbanceTransfer`];
  const {
    inputs = dimension("inputs", transfer[0].length, source),
    outputs = dimension("outputs", transfer.length, source),
    disturbances = disturbanceTransfer
      ? dimension("disturbances", disturbanceTransfer[0].length, disturbed)
      : dimension("disturbances", 0, `a plant without ${disturbed}`),
  } = given;
  checkMatrix(source, transfer, outputs, inputs);
  if (disturbanceTransfer) checkMatrix(disturbed, disturbanceTransfer, outputs, disturbances);

  const entries = entriesOf(place, written);
  const clock = { time: timeOf(place, entries, written.time), period: period / SECONDS[timeUnit] };
  const waits = toVector(`${place}.deadTime`, written.deadTime ?? 0, inputs);
  const paths = withRoundedPolesAlike(
    entries.flatMap((entry) => pathsOf(entry, clock)),
    clock,
  );
  for (const path of paths) if (path.signal === "input") path.deadTime += waits[path.index];
  const { lasting, ...matrices } = realisePaths(source, paths, outputs.size, clock);
  const realisation = { place: source, time: clock.time, timeUnit, ...matrices, offset: matrices.A.map(() => 0) };
  const sampled = sample(realisation, { input: inputs.size, disturbance: disturbances.size }, period);
  const plant = withoutSpareModes(sampled, lasting);
  return { plant, dimensions: { states: dimension("states", plant.A.length, source), inputs, outputs, disturbances } };
}
