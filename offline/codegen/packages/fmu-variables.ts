// An FMU's variables, in the order of the blocks that c/fmu/sampler.h reads.
import { channelsOf, type Channel } from "../../../src/controller/channels.js";
import type { CompiledContent } from "../../../src/controller/compiled.js";
import type { ModelDescription } from "../../../src/controller/description.js";
import { measuredSignals } from "../../../src/links/layout.js";
import { controllerSizes } from "../controller-sizes.js";

export interface Variable {
  name: string;
  description: string;
  causality: "input" | "output" | "parameter";
  type: "Real" | "Integer" | "Boolean";
  start: number;
  unit?: string;
}

export interface Variables {
  list: Variable[];
  /** Where each block starts in the list, by its name in the C. */
  blocks: Record<string, number>;
  /** The variable behind each entry of [state; output; input] and each channel's [min, max], or −1 for none. */
  references: number[];
  bounds: number[];
}

/** Importers disagree about infinite values. */
export const NO_LIMIT = 1e20;

type Signal = { name: string; unit: string };

function real(causality: Variable["causality"], signal: Signal, suffix: string, about: string, start = 0): Variable {
  return {
    name: signal.name + suffix,
    description: `${about} ${signal.name}`,
    causality,
    type: "Real",
    start,
    unit: signal.unit,
  };
}

function plain(causality: Variable["causality"], type: Variable["type"], name: string, description: string): Variable {
  return { name, description, causality, type, start: 0 };
}

/** A part that the cost never reads has no variables. A state and an output of one name share theirs. */
function addReferences(list: Variable[], { model, layout, targets }: CompiledContent): number[] {
  const { state, output, input } = model.operatingPoint;
  const addPart = (signals: Signal[], starts: number[], first: number, shared: number[] = []): number[] => {
    const isRead =
      targets !== null || layout.referenceEntries.some((entry) => entry >= first && entry < first + signals.length);
    return signals.map((signal, i) => {
      if (!isRead || (first === 0 && model.hidesStates)) return -1;
      const twin = shared[model.states.findIndex(({ name }) => name === signal.name)] ?? -1;
      return twin >= 0 ? twin : list.push(real("input", signal, "_reference", "The reference for", starts[i])) - 1;
    });
  };
  const states = addPart(model.states, state, 0);
  const outputs = addPart(model.outputs, output, states.length, states);
  return [...states, ...outputs, ...addPart(model.inputs, input, states.length + outputs.length)];
}

function addBounds(list: Variable[], model: ModelDescription): number[] {
  const signalOf = ({ kind, index }: Channel): Signal =>
    model[kind === "move" ? "inputs" : (`${kind}s` as const)][index];
  return channelsOf(model).flatMap((channel) =>
    (["min", "max"] as const).map((side) => {
      if (!Number.isFinite(channel[side]) && !channel.limitable) return -1;
      const start = Math.max(-NO_LIMIT, Math.min(channel[side], NO_LIMIT));
      const isMove = channel.kind === "move";
      const about = `The ${side === "min" ? "lower" : "upper"} limit of ${isMove ? "a move of " : ""}`.trimEnd();
      return list.push(real("parameter", signalOf(channel), `${isMove ? "_move" : ""}_${side}`, about, start)) - 1;
    }),
  );
}

/** XML has no way to write most control characters, and FMI forbids the rest in names. */
export function xmlText(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Noncharacter_Code_Point}]/gu, " ").trim();
}

/** The first of a name keeps it. */
function withUsableNames(list: Variable[]): Variable[] {
  const taken = new Set<string>();
  return list.map((variable, place) => {
    let name = xmlText(variable.name) || "signal";
    while (taken.has(name)) name += `_${place}`;
    taken.add(name);
    return { ...variable, name, unit: xmlText(variable.unit ?? "") };
  });
}

export function looksAhead({ preview, foresees = [] }: ModelDescription): boolean {
  return preview || foresees.length > 0;
}

export function variablesOf(compiled: CompiledContent): Variables {
  const { model } = compiled;
  const sizes = controllerSizes(compiled);
  const { inputs, disturbances, operatingPoint } = model;
  const resting = model.measures === "state" ? operatingPoint.state : operatingPoint.output;
  const first = model.scenario?.initialInput ?? operatingPoint.input;
  const usual = operatingPoint.disturbance ?? [];
  const statuses = "0 solved, 1 infeasible, 2 iteration-limit, 4 bad-measurement, 5 inaccurate";
  const faults = "0 well, 1 missing, 2 invalid, 3 stuck, 4 in disagreement with the model";
  const lead = "How many samples ahead a change is meant for, in whatever the model previews";
  const parts: Record<string, Variable[]> = {
    MEASUREMENT: measuredSignals(model).map((signal, i) => real("input", signal, "", "The measurement of", resting[i])),
    COMMAND: inputs.map((signal, i) => real("output", signal, "", "The command for", first[i])),
    DISTURBANCE: disturbances.map((signal, i) => real("input", signal, "", "The measured disturbance", usual[i])),
    STATUS: [plain("output", "Integer", "status", `The last sample's outcome: ${statuses}`)],
    ITERATIONS: [plain("output", "Integer", "iterations", "The last sample's ADMM iterations and polish steps")],
    LOST: [plain("output", "Boolean", "lost", "Whether the readings can no longer vouch for the state")],
    FAULT: measuredSignals(model).map(({ name }) =>
      plain("output", "Integer", `${name}_fault`, `The sensor is: ${faults}`),
    ),
    APPLIED: inputs.map((signal, i) =>
      real("input", signal, "_applied", "With use_applied, the last sample's true", first[i]),
    ),
    USE_APPLIED: [plain("input", "Boolean", "use_applied", "Whether the plant's inputs may differ from the commands")],
    FORECAST: sizes.FORESEES_DISTURBANCES
      ? disturbances.map((signal, i) =>
          real("input", signal, "_forecast", "`lead` samples ahead, the expected", usual[i]),
        )
      : [],
    PRICE: sizes.PRICED
      ? inputs.map(({ name, price }) =>
          real("input", { name, unit: "" }, "_price", "The cost of a unit, for a sample, of", price),
        )
      : [],
    LEAD: looksAhead(model) ? [plain("input", "Integer", "lead", lead)] : [],
  };
  const list: Variable[] = [];
  const blocks: Record<string, number> = {};
  for (const [block, variables] of Object.entries(parts))
    blocks[`${block}_AT`] = list.push(...variables) - variables.length;
  const references = addReferences(list, compiled);
  const bounds = addBounds(list, model);
  return { list: withUsableNames(list), blocks, references, bounds };
}
