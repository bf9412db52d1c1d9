// The box in which the search for the hardest sample looks.
import type { TraceRow } from "../../src/plant/trace.js";
import { InputError } from "../../src/errors.js";
import { dot } from "../../src/plant/dot.js";
import { indices } from "../algebra/matrices.js";
import { heldOutputs, isZero } from "../design/held.js";
import { likelyMeant, listed, quoted } from "../model/wording.js";
import { extentOf } from "./flights.js";
import type { Subject } from "./subject.js";

/** Each side of what the scenario reaches is widened by this share of its width. */
const WIDER = 0.25;
/** With no scenario, a signal strays by this many times what saturates an input. */
const SATURATED = 3;

export interface Range {
  /** The plant's state (or its outputs, where the states are hidden), a reference, the last input or a disturbance. */
  of: "start" | "reference" | "input" | "disturbance";
  part: "state" | "output" | "input" | "disturbance";
  index: number;
  name: string;
  min: number;
  max: number;
}

/** By name, in place of what the scenario suggests. */
export type StatedRanges = Partial<Record<"start" | "reference", Record<string, [number, number]>>>;

function restate(ranges: Range[], stated: StatedRanges): void {
  for (const [of, flag] of [
    ["start", "--range"],
    ["reference", "--reference"],
  ] as const) {
    for (const [name, [min, max]] of Object.entries(stated[of] ?? {})) {
      const own = ranges.filter((range) => (range.of === "reference") === (of === "reference"));
      const matches = own.filter((range) => range.name === name);
      for (const range of matches) Object.assign(range, { min, max });
      if (matches.length > 0) continue;
      const names = [...new Set(own.map((range) => range.name))];
      const meant = likelyMeant(name, names);
      const mend = meant
        ? `did you mean ${quoted(meant)}?`
        : `it takes ${listed(names.map(quoted), "or") || "none for this model"}`;
      throw new InputError(`${flag} ${name}: the search varies no such signal; ${mend}`);
    }
  }
}

/** How far each state and output must stray for the controller to ask for more than an input has. */
function saturatingSizesOf({ compiled: { model }, linear }: Subject): Record<"state" | "output", number[]> {
  const halves = model.inputs.map(
    ({ min, max, minMove, maxMove }) =>
      Math.min((max ?? Infinity) - (min ?? -Infinity), (maxMove ?? Infinity) - (minMove ?? -Infinity)) / 2,
  );
  const state = model.states
    .map((_, j) => Math.min(...halves.map((half, i) => half / Math.abs(linear.law.state.get(i, j)))))
    .map((size) => (size < Infinity ? size : 0));
  return { state, output: model.plant.C.map((row) => dot(row.map(Math.abs), state)) };
}

/** What the scenario reaches, and a little more. A signal that it leaves alone ranges over its limits, if it has both. */
export function rangesOf(subject: Subject, stated: StatedRanges): Range[] {
  const { model, compiled, nominal, scenario } = subject;
  const sizes = compiled.model.scenario ? null : saturatingSizesOf(subject);
  const { states, outputs, inputs, disturbances, hidesStates } = compiled.model;
  const signals = { state: states, output: outputs, input: inputs, disturbance: disturbances };
  // The end of a flight that runs away says nothing of where the plant is meant to be.
  const rows = nominal.diverged
    ? nominal.rows.slice(0, Math.min(scenario.steps, compiled.model.horizon))
    : nominal.rows;
  const rangeOf = (of: Range["of"], part: Range["part"], index: number): Range => {
    const {
      name,
      min = null,
      max = null,
    } = signals[part][index] as { name: string; min?: number | null; max?: number | null };
    const valueOf = (row: TraceRow): number =>
      (of === "reference" && part !== "disturbance" ? row.reference[part] : row[part])?.[index] ?? 0;
    const [least, most] = extentOf(rows.map(valueOf));
    const extra = sizes ? 0 : WIDER * (most - least);
    if (min !== null && max !== null && extra === 0) return { of, part, index, name, min, max };
    if (sizes && (part === "state" || part === "output")) {
      return {
        of,
        part,
        index,
        name,
        min: least - SATURATED * sizes[part][index],
        max: most + SATURATED * sizes[part][index],
      };
    }
    const within = (value: number): number =>
      of === "input" ? Math.min(Math.max(value, min ?? value), max ?? value) : value;
    return { of, part, index, name, min: within(least - extra), max: within(most + extra) };
  };
  const all = (of: Range["of"], part: Range["part"]): Range[] =>
    indices(signals[part].length).map((i) => rangeOf(of, part, i));
  const weighted = (part: "state" | "output"): Range[] =>
    all("reference", part).filter(({ index }) => model.weights[part][index][index] > 0);
  const listedOnly = isZero(model.weights.state)
    ? heldOutputs(model).filter((i) => model.weights.output[i][i] === 0)
    : [];
  const ranges = [
    ...all("start", hidesStates ? "output" : "state"),
    ...weighted("state"),
    ...weighted("output"),
    ...listedOnly.map((i) => rangeOf("reference", "output", i)),
    ...all("input", "input"),
    ...all("disturbance", "disturbance"),
  ];
  restate(ranges, stated);
  return ranges;
}
