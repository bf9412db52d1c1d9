// Flights of the real controller, limits and all, with nothing random in them.
import type { Controller } from "../../src/controller/controller.js";
import type { ModelDescription, Scenario } from "../../src/controller/description.js";
import { restingScenario } from "../../src/plant/plant.js";
import { Simulation } from "../../src/plant/simulate.js";
import type { TraceRow } from "../../src/plant/trace.js";

/** Of a longer scenario, only the start is flown. */
const LONGEST_SCENARIO = 2000;
/** A loop is given this many of its slowest time constants to settle, within these bounds in samples. */
const TIME_CONSTANTS = 12;
const SETTLING = { least: 120, most: 3000 };
/** Inputs that still swing by this share of their size, and by this share of what they did before, have not settled. */
const SWINGS = 0.01;
const UNDIMINISHED = 0.9;

export interface Flight {
  rows: TraceRow[];
  diverged: boolean;
}

/** The model's scenario on the model's own plant, with no noise, bias, failing sensor or wrong forecast. */
export function quietScenario(model: ModelDescription): Scenario {
  const rest = restingScenario(model);
  if (!model.scenario) return rest;
  const { initialState, initialInput, kicks, reference, disturbances, limits, prices, hidesStates, plant } =
    model.scenario;
  const steps = Math.min(model.scenario.steps, LONGEST_SCENARIO);
  const due = <Change extends { step: number }>(changes: Change[]): Change[] =>
    changes.filter(({ step }) => step < steps);
  const hasOwnStates = hidesStates || (model.hidesStates && plant);
  return {
    ...rest,
    ...(!hasOwnStates && { initialState, initialInput, kicks: due(kicks) }),
    steps,
    reference: due(reference),
    disturbances: due(disturbances),
    limits: limits && due(limits),
    prices: prices && due(prices),
  };
}

export function longestLagOf({ plant }: ModelDescription): number {
  return (plant.taps ?? []).reduce((most, tap) => (tap.signal === "input" ? Math.max(most, tap.lag) : most), 0);
}

/** How many samples a loop with this slowest time constant is given to settle. */
export function settlingOf(model: ModelDescription, slowest: number): number {
  const late = model.delay + longestLagOf(model);
  return (
    Math.ceil(Math.min(Math.max(TIME_CONSTANTS * slowest, SETTLING.least, 2 * model.horizon), SETTLING.most)) + 4 * late
  );
}

export function flightOf(controller: Controller, scenario: Scenario): Flight {
  const simulation = new Simulation(controller, scenario);
  return { rows: [...simulation], diverged: simulation.diverged };
}

export function extentOf(values: number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
}

/** Each input's range or, where it has none, how far it travels in the flight. It may be 0. */
export function inputSizesOf({ inputs }: ModelDescription, { rows }: Flight): number[] {
  return inputs.map(({ min, max }, i) => {
    const [least, most] = extentOf(rows.map(({ input }) => input[i]));
    return min !== null && max !== null ? max - min : Math.max(0, most - least);
  });
}

/** Whether some input goes to and fro in the last quarter of `tail` samples as it did in the quarter before. */
export function keepsSwinging({ rows }: Flight, tail: number, sizes: number[]): boolean {
  const quarter = Math.floor(tail / 4);
  const swingOf = (input: number, end: number): number => {
    const values = rows.slice(end - quarter, end).map((row) => row.input[input]);
    const travel = values.slice(1).reduce((total, value, k) => total + Math.abs(value - values[k]), 0);
    return travel - Math.abs(values[values.length - 1] - values[0]);
  };
  return sizes.some((size, input) => {
    const last = swingOf(input, rows.length);
    return size > 0 && last > SWINGS * size && last > UNDIMINISHED * swingOf(input, rows.length - quarter);
  });
}
