// The signals that the live page and the tuning page draw, one to a panel.
import type { Model } from "../offline/model/model.js";
import type { CompiledContent } from "../src/controller/compiled.js";
import type { ModelDescription } from "../src/controller/description.js";
import type { TraceRow } from "../src/plant/trace.js";
import { signalsOf, type Signal } from "./report/signals.js";

export type PanelKind = "output" | "state" | "input" | "constraint" | "disturbance" | "price";

export interface PanelTitle {
  kind: PanelKind;
  name: string;
  unit: string;
}

export interface Panel extends PanelTitle {
  /** Its place among the model's signals of that kind. A price has its input's. */
  index: number;
  course: Signal;
  /** The state that this output merely repeats. */
  twin?: number;
}

type Part = "state" | "output";
/** Where the reference that steers a signal is kept, if any does. */
export type Steering = [Part, number] | undefined;
/** Whether the cost has a weight on this signal. */
export type Weighs = (part: Part, index: number) => boolean;

function twinOf({ plant, hidesStates }: ModelDescription, output: number): number | undefined {
  const direct = [...(plant.D?.[output] ?? []), ...(plant.F?.[output] ?? []), plant.outputOffset[output]];
  const late = (plant.taps ?? []).map((tap) => tap.output[output]);
  const row = plant.C[output];
  const isBare = !hidesStates && ![...direct, ...late].some(Boolean);
  return isBare && row.includes(1) && row.filter(Boolean).length === 1 ? row.indexOf(1) : undefined;
}

/** Some of their readings have a memory, so each run needs its own. */
export function panelsOf(model: ModelDescription): Panel[] {
  const signals = signalsOf(model);
  const of = (kind: PanelKind, courses: Signal[], places?: number[]): Panel[] =>
    courses.map((course, i) => {
      return { kind, name: course.signal.name, unit: course.signal.unit, index: places?.[i] ?? i, course };
    });
  const outputs = of("output", signals.outputs).map((panel) => ({ ...panel, twin: twinOf(model, panel.index) }));
  const states = of("state", signals.states).filter(({ index, name, course: { signal } }) => {
    const isFree = signal.min === null && signal.max === null && !signal.limitable;
    return !(isFree && outputs.some((output) => output.twin === index && output.name === name));
  });
  const inputs = signals.inputs.filter(({ onlyIfLimited }) => !onlyIfLimited);
  const priced = [...model.inputs.keys()].filter((i) => model.inputs[i].price !== undefined);
  return [
    ...(outputs.length > 0 ? outputs : states),
    ...of("input", inputs),
    ...of("constraint", signals.constraints),
    ...of("disturbance", signals.disturbances),
    ...of("price", signals.prices, priced),
    ...(outputs.length > 0 ? states : []),
  ];
}

export function weighsByWeights({ weights }: Model): Weighs {
  const { terminal } = weights;
  return (part, i) => weights[part][i][i] > 0 || (part === "state" && Array.isArray(terminal) && terminal[i][i] > 0);
}

/** For a controller whose weights are fixed: it reads only the references that have one. */
export function weighsByLayout({ model, layout, targets }: CompiledContent): Weighs {
  return (part, index) =>
    targets !== null || layout.referenceEntries.includes(index + (part === "output" ? model.states.length : 0));
}

export function steeringOf(
  { kind, index, twin, course }: Panel,
  { model, targets }: Pick<CompiledContent, "model" | "targets">,
  weighs: Weighs,
): Steering {
  if (kind === "state") return !targets && weighs("state", index) ? ["state", index] : undefined;
  if (kind !== "output") return undefined;
  if (weighs("output", index)) return ["output", index];
  if (!targets) return twin !== undefined && weighs("state", twin) ? ["state", twin] : undefined;
  // Targets are worked out from the outputs' references, but a band with no weight is no set point.
  const isBand = course.signal.min !== null || course.signal.max !== null;
  const byStates = model.plant.C[index].some((share, state) => share !== 0 && weighs("state", state));
  return byStates || !isBand ? ["output", index] : undefined;
}

/** The value, the reference, and the two limits. NaN is unknown, or none. */
export function cellsOf({ course }: Panel, steering: Steering, row: TraceRow): number[] {
  const reference = steering ? row.reference[steering[0]][steering[1]] : NaN;
  return [course.value(row), reference, course.min(row), course.max(row)];
}
