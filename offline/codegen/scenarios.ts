// The closed loops that generated code is tried on, and the host's answers in them.
import type { CompiledContent, CompiledController } from "../../src/controller/compiled.js";
import { Controller } from "../../src/controller/controller.js";
import type { Scenario } from "../../src/controller/description.js";
import { restingScenario } from "../../src/plant/plant.js";
import { Simulation } from "../../src/plant/simulate.js";
import type { TraceRow } from "../../src/plant/trace.js";
import { tuningSamples } from "../tuning/samples.js";

const MADE_UP_STEPS = 50;

export interface Recording {
  scenario: Scenario;
  rows: TraceRow[];
}

/** A compiled controller without its seal, so that a changed copy can be sealed again. */
export function contentOf(compiled: CompiledContent): CompiledContent {
  const entries = Object.entries(compiled).filter(([key]) => !["format", "version", "checksum"].includes(key));
  return Object.fromEntries(entries) as CompiledContent;
}

/** Releases the plant from a state in which limits bind or, where there is none, from near its operating point. */
function madeUpScenario(compiled: CompiledContent): Scenario {
  const model = { ...compiled.model, scenario: null };
  const resting = restingScenario(model);
  const [run] = tuningSamples({ ...contentOf(compiled), model }, 1);
  const initialState = resting.initialState.map((centre, i) => run?.[0][i] ?? centre + 1);
  const initialInput = compiled.model.scenario?.initialInput ?? resting.initialInput;
  return { ...resting, initialState, initialInput, steps: MADE_UP_STEPS };
}

function fly(compiled: CompiledController, scenario: Scenario, mostSteps: number): TraceRow[] {
  const controller = new Controller(compiled, { onWarning: () => {} });
  const rows: TraceRow[] = [];
  for (const row of new Simulation(controller, scenario)) if (rows.push(row) >= mostSteps) break;
  return rows;
}

/** The host's flight of the model's scenario. One that is missing, or never moves an input, is made up instead. */
export function record(compiled: CompiledController, mostSteps: number): Recording {
  const own = compiled.model.scenario;
  const rows = own ? fly(compiled, own, mostSteps) : [];
  if (own && rows.some(({ input }) => input.some((u, i) => u !== own.initialInput[i]))) return { scenario: own, rows };
  const scenario = madeUpScenario(compiled);
  return { scenario, rows: fly(compiled, scenario, mostSteps) };
}

/**
 * What each input's error is measured against: its peak. An input that all but rests, as by symmetry, has no peak worth
 * the name, so it counts as using at least a hundredth of its range.
 */
export function inputScales({ model }: CompiledContent, rows: TraceRow[]): number[] {
  const peaks = model.inputs.map((_, i) => rows.reduce((peak, { input }) => Math.max(peak, Math.abs(input[i])), 0));
  const largest = Math.max(...peaks);
  return model.inputs.map(({ min, max }, i) => {
    const rests = peaks[i] < 1e-9 * (min === null || max === null ? largest : max - min);
    if (!rests) return peaks[i] || 1;
    return min === null || max === null ? largest : (max - min) / 100;
  });
}
