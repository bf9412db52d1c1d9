// Adjustable tables as the kernel takes them, and the arrays in them that the host goes on using.
import type { Image, Named } from "../image.js";
import { padded } from "../kernel/factoring/row-loops.js";
import type { LoadedKernel } from "../kernels.js";
import { kindEntries, variablesBefore } from "../kinds.js";
import { startsOf, type MapTable, type QpTables } from "../tables.js";
import { kindCounts, liveSizes, rootStarts } from "./sizes.js";
import type { AdjustableTables, KindTables } from "./tables.js";

/** A matrix in a kernel's memory, row after row. */
export interface MatrixView {
  readonly values: Float64Array;
  readonly stride: number;
  readonly rows: number;
  readonly columns: number;
}

export interface LiveViews extends Record<"step" | "sensors" | "written" | "ahead", MatrixView> {
  weights: MatrixView[];
  choices: Int32Array;
}

/** With room for this many copies, one below another. */
function laidOut(matrix: number[][], copies = 1): MatrixView {
  const [rows, columns] = [matrix.length, matrix[0]?.length ?? 0];
  const stride = padded(columns);
  const values = new Float64Array(copies * rows * stride);
  matrix.forEach((row, i) => values.set(row, i * stride));
  return { values, stride, rows, columns };
}

function asIntegers(lists: Record<string, number[]>): Named {
  return Object.fromEntries(Object.entries(lists).map(([name, list]) => [name, Int32Array.from(list)]));
}

function kindEntriesOf(kind: KindTables, _index: number, kinds: KindTables[]): Named {
  const lists = Object.entries(kind).filter(([, list]) => Array.isArray(list)) as [string, number[]][];
  return {
    ...kindCounts(kind, kinds),
    ...asIntegers(Object.fromEntries(lists)),
    rowShare: Float64Array.from(kind.rowShare),
  };
}

/** Ones keep room for every entry. */
function filled({ states, stages }: MapTable): MapTable {
  return {
    states,
    stages: stages.map((stage) => ({ ...stage, values: Array<number>(stage.rows * stage.columns).fill(1) })),
  };
}

function adjustmentEntries(tables: AdjustableTables, views: LiveViews): Named | undefined {
  if (!tables.adjustment) return undefined;
  const { unit, lanes, tapState, sampler } = tables.adjustment;
  return {
    unit: Float64Array.from(unit),
    choices: views.choices,
    weights: views.weights.map(({ values }) => ({ values })),
    limitsOutputs: liveSizes(tables).limitsOutputs,
    terminal: { laneCount: lanes.length, tapCount: tapState.length, ...asIntegers({ lanes, tapState }) },
    sampler: sampler && {
      ...sampler,
      newerColumn: Int32Array.from(sampler.newerColumn),
      olderColumn: Int32Array.from(sampler.olderColumn),
      written: views.written.values,
      ahead: views.ahead.values,
      columns: views.written.columns,
      inputs: tables.inputs,
      point: Float64Array.from(sampler.point),
      fraction: Float64Array.from(sampler.fraction),
      outputLevel: sampler.outputLevel && Float64Array.from(sampler.outputLevel),
    },
  };
}

export function liveEntries(
  qp: QpTables,
  tables: AdjustableTables,
): { entries: Named; viewsIn(image: Image, kernel: LoadedKernel): LiveViews } {
  const { inputs, start, parameterEntries, kinds, weightSize, passes, channel, givesWay, adjustment } = tables;
  const sizes = liveSizes(tables);
  const written = adjustment?.sampler?.written ?? [];
  const views: LiveViews = {
    step: laidOut(tables.step, sizes.mostPlants),
    sensors: laidOut(tables.sensors),
    written: laidOut(written),
    ahead: laidOut(written),
    weights: (adjustment?.weights ?? []).map((weight) => laidOut(weight)),
    choices: Int32Array.of(1, adjustment?.terminalKind ?? 0, 0),
  };
  const starts = {
    rowStart: startsOf(qp.F, "rows"),
    variableStart: startsOf(qp.F, "columns"),
    answerStart: startsOf(qp.V, "rows"),
  };
  const adjustable = {
    script: {
      ...{ ...sizes, inputs, kindCount: kinds.length, kinds: kinds.map(kindEntriesOf) },
      ...asIntegers({ start, parameterEntries, kindOf: tables.kindOf, ...starts }),
    },
    coefficients: {
      ...{ ...sizes, steps: views.step.values, sensors: views.sensors.values },
      ...asIntegers({ weightSize, weightTop: rootStarts(tables).weightTop }),
    },
    ...{ passes, isDense: tables.isDense, ...sizes, ...asIntegers({ channel, givesWay }) },
    adjustment: adjustmentEntries(tables, views),
  };
  const none = { rows: 0, columns: 0, values: [] };
  const maps = tables.isDense
    ? { variablesBefore: Int32Array.from(variablesBefore(qp.F)), factor: "triangular" }
    : kindEntries({ ...qp, G: none, U: none, F: filled(qp.F), H: filled(qp.H), V: filled(qp.V) });
  return {
    entries: { ...maps, adjustable },
    viewsIn(image, kernel) {
      const live = (view: MatrixView): MatrixView =>
        view.rows > 0 ? { ...view, values: image.viewOf(view.values, kernel.values) } : view;
      return {
        ...{
          step: live(views.step),
          sensors: live(views.sensors),
          written: live(views.written),
          ahead: live(views.ahead),
        },
        weights: views.weights.map(live),
        choices: adjustment ? image.viewOf(views.choices, kernel.wholes) : views.choices,
      };
    },
  };
}
