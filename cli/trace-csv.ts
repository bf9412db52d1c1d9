// A trace as CSV, a line at a time, so that a run of any length can be streamed.
import { stringify } from "csv-stringify/sync";
import { channelsOf } from "../src/controller/channels.js";
import type { ModelDescription } from "../src/controller/description.js";
import type { TraceRow } from "../src/plant/trace.js";

const LETTERS = { input: "u", move: "du", state: "x", output: "y", constraint: "c" };

interface ColumnGroup {
  prefix: string;
  signals: readonly { name: string }[];
  values(row: TraceRow): readonly (number | string | undefined)[] | undefined;
}

/** Formats the lines of one model's trace, each with its line end. What a row does not know is left empty. */
export class TraceCsv {
  private readonly groups: ColumnGroup[];

  constructor(model: ModelDescription) {
    this.groups = columnGroups(model);
  }

  /** The prefixes also keep a spreadsheet from reading a name as a formula. */
  header(): string {
    const names = this.groups.flatMap(({ prefix, signals }) => signals.map(({ name }) => `${prefix}.${name}`));
    return stringify([["step", "time", ...names, "status", "iterations", "solveMicroseconds"]]);
  }

  row(row: TraceRow): string {
    let line = `${row.step},${row.time}`;
    for (const group of this.groups) {
      const values = group.values(row);
      for (let i = 0; i < group.signals.length; i++) line += `,${values?.[i] ?? ""}`;
    }
    return `${line},${row.status},${row.iterations},${row.solveMicroseconds}\n`;
  }
}

function columnGroups(model: ModelDescription): ColumnGroup[] {
  const { outputs, inputs, disturbances, scenario } = model;
  const states = model.hidesStates ? [] : model.states;
  const estimates = model.measures === "output";
  const isNoisy = scenario?.noise.measurement.some((deviation) => deviation > 0) ?? false;
  const measured = estimates ? outputs : states;
  const watchesSensors =
    scenario?.faults || measured.some(({ valid, stuckAfter, every }) => valid ?? stuckAfter ?? every);
  const priced = [...inputs.keys()].filter((i) => inputs[i].price !== undefined);
  const faultOf = (row: TraceRow, name: string): string | undefined =>
    row.sensorFaults?.find(({ sensor }) => sensor === name)?.fault;
  // A real device tells no truth, so its measurement stands in.
  const groups: ColumnGroup[] = [
    {
      prefix: "x",
      signals: scenario?.hidesStates ? [] : states,
      values: (row) => row.state ?? (estimates ? undefined : row.measurement),
    },
    { prefix: "y", signals: outputs, values: (row) => row.output ?? (estimates ? row.measurement : undefined) },
    { prefix: "u", signals: inputs, values: (row) => row.input },
    { prefix: "d", signals: disturbances, values: (row) => row.disturbance },
    {
      prefix: "measured",
      signals: estimates || isNoisy || watchesSensors ? measured : [],
      values: (row) => row.measurement,
    },
    { prefix: "estimate", signals: estimates ? states : [], values: (row) => row.estimate },
    { prefix: "ref.x", signals: states, values: (row) => row.reference.state },
    { prefix: "ref.y", signals: outputs, values: (row) => row.reference.output },
    { prefix: "ref.u", signals: inputs, values: (row) => row.reference.input },
    ...limitGroups(model),
    {
      prefix: "price",
      signals: priced.map((i) => inputs[i]),
      values: (row) => priced.map((i) => row.prices?.[i] ?? inputs[i].price),
    },
    {
      prefix: "sensor",
      signals: watchesSensors ? measured : [],
      values: (row) => measured.map(({ name }) => faultOf(row, name)),
    },
    {
      prefix: "estimator",
      signals: watchesSensors ? [{ name: "lost" }] : [],
      values: (row) => [Number(row.lost ?? false)],
    },
  ];
  return groups.filter(({ signals }) => signals.length > 0);
}

/** The limits that the scenario changes, or that the model says may be set. No limit is an empty cell. */
function limitGroups(model: ModelDescription): ColumnGroup[] {
  const scheduled = new Set<string>();
  for (const change of model.scenario?.limits ?? []) {
    for (const kind of ["input", "state", "output", "constraint"] as const) {
      for (const { name, min, max, minMove, maxMove } of change[`${kind}s`] ?? []) {
        if (min !== undefined || max !== undefined) scheduled.add(`${kind} ${name}`);
        if (minMove !== undefined || maxMove !== undefined) scheduled.add(`move ${name}`);
      }
    }
  }
  const varying = [...channelsOf(model).entries()].filter(
    ([, { kind, name, limitable }]) => limitable || scheduled.has(`${kind} ${name}`),
  );
  const signals = varying.map(([, { kind, name }]) => ({ name: `${LETTERS[kind]}.${name}` }));
  return (["min", "max"] as const).map((side) => {
    const limits = (row: TraceRow): number[] => varying.map(([at, channel]) => row.limits?.[side][at] ?? channel[side]);
    return {
      prefix: side,
      signals,
      values: (row) => limits(row).map((limit) => (Number.isFinite(limit) ? limit : "")),
    };
  });
}
