// What the tuning page may change in a model file, and how each value is written into the file's data.
import { usualLoadNoise } from "../../../offline/model/estimator.js";
import type { Model, Weight } from "../../../offline/model/model.js";
import type { AnyModelFile } from "../../../offline/model/schema.js";
import { MAX } from "../../../offline/model/schema/fields.js";
import { toWeight } from "../../../offline/model/weights.js";
import { SECONDS } from "../../../offline/plant/sample.js";
import { panelsOf } from "../../panels.js";
import { diagonalOf, entryKnobs, logarithmic, type Group, type Knob, type Named, type ScaleOf } from "./entries.js";

function weightGroups(file: AnyModelFile, { description: model, weights }: Model): Group[] {
  const states = model.hidesStates ? [] : model.states;
  const hasOutputs = panelsOf(model).some(({ kind }) => kind === "output") || file.weights?.output !== undefined;
  const parts = [
    ["output", "Output weights", hasOutputs ? model.outputs : []],
    ["state", "State weights", states],
    ["input", "Input weights", model.inputs],
    ["move", "Move weights", model.inputs],
    ["terminal", "Terminal weights", typeof weights.terminal === "string" ? [] : states],
  ] as const;
  return parts
    .filter(([, , signals]) => signals.length > 0)
    .map(([part, title, signals]) => {
      const present = diagonalOf(weights[part] as Weight);
      const alike =
        part === "input" || part === "move" ? [weights.input, weights.move] : [weights.output, weights.state];
      const scale = logarithmic(true, present, ...alike.map(diagonalOf));
      const knobs = entryKnobs(file, ["weights", part], signals, present, scale);
      return { title, knobs, isOpen: present.some(Boolean), scalesTogether: true };
    });
}

function horizonGroup({ horizon, controlHorizon, blocks }: AnyModelFile): Group {
  const scale = { min: 1, max: Math.min(MAX.horizon, Math.max(40, 4 * horizon)), step: 1 };
  const ahead: Knob = {
    ...{ name: "horizon", label: "horizon", value: horizon, scale },
    write: (file, value) => void Object.assign(file, { horizon: value }),
  };
  const moves: Knob = {
    ...{ name: "controlHorizon", label: "controlHorizon", value: controlHorizon ?? null, scale, empty: "all" },
    write: (file, value) => void (file.controlHorizon = value ?? undefined),
  };
  return { title: "Horizon", isOpen: true, knobs: blocks ? [ahead] : [ahead, moves] };
}

function limitGroups({ description: model }: Model): Group[] {
  const knobs = panelsOf(model).flatMap(({ kind, index, name }): Knob[] => {
    if (kind === "disturbance" || kind === "price") return [];
    const group = `${kind}s` as const;
    const signal = model[group][index] as unknown as Record<string, number | null>;
    const costs = ["soft", "softSquared"].filter((key) => typeof signal[key] === "number");
    return ["min", "max", ...(kind === "input" ? ["minMove", "maxMove"] : costs)].map((key) => {
      const value = signal[key];
      const [low, high] = key.endsWith("Move") ? [signal.minMove, signal.maxMove] : [signal.min, signal.max];
      const span = low === null || high === null ? 0 : high - low;
      const range = span > 0 ? { min: value! - span / 2, max: value! + span / 2 } : {};
      const sign = { ...(key === "minMove" && { max: 0 }), ...(key === "maxMove" && { min: 0 }) };
      return {
        ...{ name: `${group}.${name}.${key}`, label: `${name} ${key}`, value },
        ...(costs.includes(key)
          ? { scale: { typical: value!, allowsZero: false } }
          : { scale: { ...range, ...sign }, empty: "none" }),
        write: (file, changed) => {
          const signals: object[] = (file[group] ??= model[group].map(() => ({})));
          Object.assign(signals[index], { [key]: changed ?? undefined });
        },
      };
    });
  });
  return [
    { title: "Limits", isOpen: true, knobs: knobs.filter(({ value }) => value !== null) },
    { title: "Add a limit", isOpen: false, knobs: knobs.filter(({ value }) => value === null) },
  ];
}

function estimatorGroups(file: AnyModelFile, { description: model, estimator, offsetFree }: Model): Group[] {
  if (!estimator) return [];
  const group = (title: string, note: string, key: string, signals: Named, present: number[]): Group => {
    const knobs = entryKnobs(file, ["estimator", key], signals, present, logarithmic(key === "processNoise", present));
    return { title, note, knobs, isOpen: true, scalesTogether: true };
  };
  const written = file.estimator?.processNoise;
  const loads = (): number[] =>
    written === undefined
      ? usualLoadNoise(model)
      : diagonalOf(toWeight("processNoise", written, { size: model.inputs.length, noun: "input", source: "plant" }));
  const [driven, process] = model.hidesStates
    ? [model.inputs, loads()]
    : [model.states, diagonalOf(estimator.processNoise)];
  const sensors = diagonalOf(estimator.measurementNoise);
  const learning: Knob = {
    ...{ name: "estimator.disturbanceNoise", label: "noise", value: estimator.disturbanceNoise ?? 1 },
    scale: { typical: estimator.disturbanceNoise ?? 1, allowsZero: false },
    write: (target, value) => void ((target.estimator ??= {}).disturbanceNoise = value ?? undefined),
  };
  return [
    group("Estimator: process noise", "Larger trusts the model less.", "processNoise", driven, process),
    group("Estimator: sensor noise", "Larger trusts the readings less.", "measurementNoise", model.outputs, sensors),
    { title: "Estimator: offsets", note: "Larger learns faster.", isOpen: true, knobs: offsetFree ? [learning] : [] },
  ];
}

function truePlantGroups(file: AnyModelFile, { description: { inputs, sampleTime } }: Model): Group[] {
  const { timeUnit: modelUnit = "s", deadTime: modelTime = 0 } = file.plant;
  const { timeUnit = modelUnit, gain = 1, deadTime, transfer = file.plant.transfer } = file.scenario?.plant ?? {};
  const each = (given: number | number[]): number[] => inputs.map((_, i) => (Array.isArray(given) ? given[i] : given));
  const times = each(deadTime ?? each(modelTime).map((time) => time * (SECONDS[modelUnit] / SECONDS[timeUnit])));
  const step = sampleTime / SECONDS[timeUnit];
  const knobs = (key: string, present: number[], scale: ScaleOf): Knob[] =>
    entryKnobs(file, ["scenario", "plant", key], inputs, present, scale);
  return [
    {
      title: "True plant: gain",
      note: "A factor on each input. The controller is not told.",
      knobs: knobs("gain", each(gain), () => ({ min: 0, max: 3, step: 0.02 })),
    },
    {
      title: `True plant: dead time (${timeUnit})`,
      note: transfer && "On top of those in its transfer functions.",
      knobs: knobs("deadTime", times, (time) => ({ min: 0, max: Math.max(3 * time, 10 * step), step })),
    },
  ].map((group) => ({ ...group, isOpen: true }));
}

export function knobsOf(file: AnyModelFile, model: Model): Group[] {
  const [weights, estimator] = [weightGroups(file, model), estimatorGroups(file, model)];
  const groups = [...weights, horizonGroup(file), ...estimator, ...truePlantGroups(file, model), ...limitGroups(model)];
  return groups.filter(({ knobs }) => knobs.length > 0);
}
