// A trace as CSV, a line at a time, so that a run of any length can be streamed.
import { stringify } from "csv-stringify/sync";
import type { ModelDescription } from "../src/controller/description.js";
import type { TraceRow } from "../src/plant/trace.js";

interface ColumnGroup {
  prefix: string;
  signals: readonly { name: string }[];
  values(row: TraceRow): number[] | undefined;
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
  // A real device tells no truth, so its measurement stands in.
  return [
    { prefix: "x", signals: states, values: (row) => row.state ?? (estimates ? undefined : row.measurement) },
    { prefix: "y", signals: outputs, values: (row) => row.output ?? (estimates ? row.measurement : undefined) },
    { prefix: "u", signals: inputs, values: (row) => row.input },
    { prefix: "d", signals: disturbances, values: (row) => row.disturbance },
    { prefix: "measured", signals: estimates || isNoisy ? measured : [], values: (row) => row.measurement },
    { prefix: "estimate", signals: estimates ? states : [], values: (row) => row.estimate },
    { prefix: "ref.x", signals: states, values: (row) => row.reference.state },
    { prefix: "ref.y", signals: outputs, values: (row) => row.reference.output },
    { prefix: "ref.u", signals: inputs, values: (row) => row.reference.input },
  ];
}
