// θ, and the few entries of it that each stage reads.
import type { Matrix } from "ml-matrix";
import type { ParameterLayout } from "../../src/controller/compiled.js";
import type { ModelDescription, Tap } from "../../src/controller/description.js";
import { indices } from "../algebra/matrices.js";
import { hasTargets } from "../design/held.js";
import type { Model } from "../model/model.js";
import type { Timetable } from "./timetable.js";

type History = NonNullable<ParameterLayout["history"]>;

function historyOf({ plant: { taps = [] }, inputs, disturbances }: ModelDescription, start: number): History {
  const history: History = [];
  let at = start;
  for (const [signal, { length: count }] of [
    ["input", inputs],
    ["disturbance", disturbances],
  ] as const) {
    for (let index = 0; index < count; index++) {
      const lags = taps.filter((tap) => tap.signal === signal && tap.index === index).map(({ lag }) => lag);
      if (lags.length === 0) continue;
      history.push({ signal, index, at, length: Math.max(...lags) });
      at += Math.max(...lags);
    }
  }
  return history;
}

/** θ holds only what the cost or the limits depend on, since every entry costs time in each sample. */
export function parameterLayout(
  model: Model,
  timetable: Timetable,
  terminal: Matrix | null,
  offsets: number,
): ParameterLayout {
  const { description, weights } = model;
  const { horizon, states, inputs, foresees = [], adjustable = false } = description;
  const weighsRegister = weights.terminal === "lqr" && timetable.depth > 0;
  const weighted = [
    ...weights.state.map((row, i) => row[i] > 0 || (terminal?.get(i, i) ?? 0) > 0),
    ...weights.output.map((row, i) => row[i] > 0),
    ...weights.input.map((row, i) => row[i] > 0 || weighsRegister),
  ];
  const referenceEntries = indices(weighted.length).filter((entry) => weighted[entry] || adjustable);
  // A steady state to aim at depends on the disturbances and the limits, so it too moves along a forecast of them.
  const targetMoves = hasTargets(model) && foresees.some((schedule) => schedule !== "prices");
  const referenceSlots = description.preview || targetMoves ? horizon + 1 : 1;
  const lastInput = states.length;
  const references = lastInput + (timetable.remembersInput ? inputs.length : 0);

  const forecast = references + referenceSlots * referenceEntries.length;
  const forecastLength = foresees.includes("disturbances") ? horizon * description.disturbances.length : 0;
  const prices = {
    at: forecast + forecastLength,
    inputs: indices(inputs.length).filter((input) => inputs[input].price !== undefined),
    slots: foresees.includes("prices") ? horizon : 1,
  };
  const pricesEnd = prices.at + prices.slots * prices.inputs.length;
  const history = historyOf(description, pricesEnd);

  const disturbances = history.reduce((end, { length }) => end + length, pricesEnd);
  const constant = disturbances + description.disturbances.length + offsets;
  const { drift, outputOffset } = description.plant;
  const size = constant + (adjustable || [...drift, ...outputOffset].some((value) => value !== 0) ? 1 : 0);
  return {
    ...{ lastInput, references, referenceEntries, referenceSlots },
    ...(forecastLength > 0 && { forecast }),
    ...(prices.inputs.length > 0 && { prices }),
    ...(history.length > 0 && { history }),
    ...{ disturbances, constant, size },
  };
}

/** Where θ has a signal's value from this many steps before the plan, if it reaches back that far. */
export function pastEntry(layout: ParameterLayout, signal: Tap["signal"], index: number, ago: number): number | null {
  const part = layout.history?.find((entry) => entry.signal === signal && entry.index === index);
  return part && ago >= 1 && ago <= part.length ? part.at + ago - 1 : null;
}

/** A stage's p. Each place has one meaning at every stage, though it may read another entry of θ. Null is no place. */
export class StageParameters {
  /** For [state; output; input], each at the step that the stage deals with. */
  readonly reference: (number | null)[];
  /** The disturbances that move the state, and those that the output shows. */
  readonly disturbance: number[];
  readonly disturbanceAtOutput: (number | null)[];
  /** For each tap of a disturbance, likewise. */
  readonly tap: (number | null)[];
  readonly tapAtOutput: (number | null)[];
  /** A shifted input, while the stage deals with a step before the plan. */
  readonly pastInput: (number | null)[];
  readonly price: (number | null)[];
  readonly offset: number[];
  readonly one: number | null;
  private readonly readers: ((stage: number) => number)[] = [];

  constructor(description: ModelDescription, timetable: Timetable, layout: ParameterLayout) {
    const { states, outputs, inputs, disturbances, plant, horizon } = description;
    const { shifts, outputLead } = timetable;
    const { referenceEntries, referenceSlots, forecast, prices } = layout;
    const place = (entryAt: (stage: number) => number): number => this.readers.push(entryAt) - 1;
    const within = (step: number, count: number): number => Math.min(Math.max(step, 0), count - 1);

    const leads = [...states.map(() => 1), ...outputs.map(() => outputLead), ...shifts.map((shift) => -shift)];
    this.reference = leads.map((lead, entry) => {
      const i = referenceEntries.indexOf(entry);
      if (i < 0) return null;
      return place((stage) => layout.references + within(stage + lead, referenceSlots) * referenceEntries.length + i);
    });

    const disturbanceAt = (index: number, lead: number): number =>
      place((stage) => {
        const step = Math.min(stage + lead, horizon);
        if (step > 0 && forecast !== undefined) return forecast + (step - 1) * disturbances.length + index;
        return pastEntry(layout, "disturbance", index, -step) ?? layout.disturbances + index;
      });
    this.disturbance = disturbances.map((_, index) => disturbanceAt(index, 0));
    this.disturbanceAtOutput = disturbances.map((_, index) => (plant.F ? disturbanceAt(index, outputLead) : null));
    const tapAt = (part: "state" | "output", lead: number): (number | null)[] =>
      (plant.taps ?? []).map((tap) =>
        tap.signal === "disturbance" && tap[part].some(Boolean) ? disturbanceAt(tap.index, lead - tap.lag) : null,
      );
    this.tap = tapAt("state", 0);
    this.tapAtOutput = tapAt("output", outputLead);

    this.pastInput = shifts.map((shift, input) =>
      shift > 0 ? place((stage) => pastEntry(layout, "input", input, shift - stage) ?? 0) : null,
    );
    this.price = inputs.map((_, input) => {
      const i = prices?.inputs.indexOf(input) ?? -1;
      if (!prices || i < 0) return null;
      return place((stage) => prices.at + within(stage - shifts[input], prices.slots) * prices.inputs.length + i);
    });
    const firstOffset = layout.disturbances + disturbances.length;
    this.offset = indices(layout.constant - firstOffset).map((i) => place(() => firstOffset + i));
    this.one = layout.size > layout.constant ? place(() => layout.constant) : null;
  }

  get length(): number {
    return this.readers.length;
  }

  entriesAt(stage: number): number[] {
    return this.readers.map((entryAt) => entryAt(stage));
  }
}
