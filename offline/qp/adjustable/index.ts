// Puts a script in the place of a tuned controller's tables, from which its solver makes them, and makes them again.
import { Matrix } from "ml-matrix";
import { channelsOf } from "../../../src/controller/channels.js";
import type { CompiledContent } from "../../../src/controller/compiled.js";
import { InputError } from "../../../src/errors.js";
import { OUTPUT, STATE, TERMINAL } from "../../../src/solver/kernel/factoring/codes.js";
import type { QpTables } from "../../../src/solver/tables.js";
import { beside } from "../../algebra/matrices.js";
import type { Model } from "../../model/model.js";
import type { Row } from "../condense.js";
import type { Formulation } from "../formulation.js";
import type { Form } from "../layout.js";
import { carriedLength } from "../signals.js";
import { adjustmentOf } from "./adjustment.js";
import { outlineAround } from "./outline.js";
import { scriptOf } from "./script.js";

/** The solver keeps six dense matrices for each stage, which at this many entries in all take about 200 MB. */
const MOST_ENTRIES = 4e6;

function requireModestSize(formulation: Formulation): void {
  const { timetable } = formulation;
  const carried = carriedLength(formulation);
  if (timetable.stages * carried ** 2 <= MOST_ENTRIES) return;
  const past =
    timetable.depth > 0 ? `, ${timetable.depth * timetable.lanes.length} of them inputs within a dead time` : "";
  throw new InputError(
    `adjustable: every change would factor ${timetable.stages} stages of ${carried} states${past}, which is too much ` +
      "to do while running; shorten horizon, lengthen sampleTime, or remove adjustable",
  );
}

function matricesOf({ plant, offsets }: Formulation): Record<"step" | "sensors", number[][]> {
  const withTaps = (part: "state" | "output", blocks: Matrix[]): number[][] =>
    beside([...blocks, ...plant.taps.map((tap) => Matrix.columnVector(tap[part]))])
      .to2DArray()
      .map((row) => row.map((entry) => entry + 0));
  return {
    step: withTaps("state", [plant.A, plant.B, plant.E, offsets.onState, plant.drift]),
    sensors: withTaps("output", [plant.C, plant.D, plant.F, offsets.onOutput, plant.outputOffset]),
  };
}

/** `tuned` has only the `tunedRows` that the model's own plant moves. The others borrow their weights. */
export function madeAdjustable(
  model: Model,
  formulation: Formulation,
  tuned: QpTables,
  tunedRows: Row[],
  form?: Form,
): Pick<CompiledContent, "qp" | "rowChannel" | "rowStep"> {
  requireModestSize(formulation);
  const adjustment = adjustmentOf(model, formulation);
  const sizes = adjustment.weights.map(({ length }) => length);
  const { script, rows } = scriptOf(formulation, sizes[TERMINAL]);
  const adjustable = {
    ...script,
    ...matricesOf(formulation),
    weightSize: [...sizes, sizes[STATE], sizes[OUTPUT]],
    passes: formulation.timetable.holdsInputs ? 2 : 1,
    channel: rows.map(({ channel }) => channel),
    givesWay: rows.map(({ givesWay }) => Number(givesWay)),
    adjustment,
  };
  const placesOf = (all: Row[]): Map<string, number> =>
    new Map(all.map(({ channel, stage }, row) => [`${channel} ${stage}`, row]));
  const [places, tunedPlaces] = [placesOf(rows), placesOf(tunedRows)];
  const borrowed = (values: number[], otherwise: number): number[] =>
    rows.map(({ channel, stage }) => values[tunedPlaces.get(`${channel} ${stage}`) ?? -1] ?? otherwise);
  const channels = channelsOf(model.description);
  const squaredRows = rows.filter(({ channel }) => channels[channel].stiffness < Infinity).length;
  const { alpha, roundLength, headLength, firmRowsMayConflict, adaptsMetric } = tuned;
  const qp = {
    ...outlineAround(adjustable, formulation.layout.size, form),
    ...{ alpha, roundLength, headLength, firmRowsMayConflict, ...(squaredRows > 0 && { squaredRows }) },
    ...(adaptsMetric && { adaptsMetric }),
    unit: borrowed(tuned.unit, 1),
    W: borrowed(tuned.W, tuned.W.toSorted((a, b) => a - b)[tuned.W.length >> 1] ?? 1),
    nextRow: rows.map(({ channel, stage }, row) => places.get(`${channel} ${stage + 1}`) ?? row),
  };
  const steps = model.description.foresees?.includes("limits") && {
    rowStep: rows.map(({ stage, lead = 0 }) => stage + lead),
  };
  return { qp, rowChannel: adjustable.channel, ...steps };
}
