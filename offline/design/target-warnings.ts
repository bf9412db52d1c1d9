// What a model asks for, but its steady-state targets would not give.
import { Matrix } from "ml-matrix";
import { indices, product } from "../algebra/matrices.js";
import type { Model } from "../model/model.js";
import { quoted } from "./diagnoses.js";
import { heldOutputs, isZero, mayCompromise, twoWayOutputs } from "./held.js";
import { offsetModelOf } from "./offsets.js";
import { plantOf } from "./plant.js";
import { preferredOf, steadyStatesOf } from "./steady-states.js";

/** A target that misses a reference by less than this share of its step has followed it. */
const NEAR = 0.02;
/** A target that moves by less than this share of a change in its reference does not depend on it. */
const NO_SAY = 1e-9;

function twoWayWarnings(model: Model): string[] {
  const held = twoWayOutputs(model).filter((i) => heldOutputs(model).includes(i));
  if (held.length === 0) return [];
  return [
    `offsetFree: ${quoted(held.map((i) => model.description.outputs[i]))} has no weight, and is held on its reference ` +
      "all the same; give it weights.output if that is meant, or write offsetFree: true to leave it free within its limits",
  ];
}

function compromiseWarnings(model: Model): string[] {
  const held = heldOutputs(model).map((i) => model.description.outputs[i]);
  if (held.length < 2 || !mayCompromise(model)) return [];
  const plant = plantOf(model.description);
  const { tracking } = steadyStatesOf(model, plant, offsetModelOf(model, plant));
  if (tracking === held.length) return [];
  return [
    `offsetFree: the inputs can hold only ${tracking} of the ${held.length} outputs ${quoted(held)}, so these settle as ` +
      "near their references as weights.output has it; to hold some exactly, list those in offsetFree",
  ];
}

function priceWarnings(model: Model): string[] {
  const { inputs, outputs } = model.description;
  const priced = inputs.filter(({ price }) => price !== undefined);
  const held = heldOutputs(model).map((i) => outputs[i]);
  if (priced.length === 0 || held.length === 0) return [];
  return [
    `offsetFree: the price of ${quoted(priced)} is traded against the error in ${quoted(held)}, and that offset stays; ` +
      "raise weights.output to shrink it, or give the output a band in place of a weight",
  ];
}

/** The state and input references of the scenario that the held outputs leave no room for. */
function droppedReferenceWarnings(model: Model): string[] {
  const { description, weights } = model;
  const { scenario, operatingPoint, states, inputs, outputs, disturbances } = description;
  const held = heldOutputs(model);
  if (held.length === 0 || !scenario?.reference.some(({ state, input }) => state ?? input)) return [];
  const plant = plantOf(description);
  const offsets = offsetModelOf(model, plant);
  const steady = steadyStatesOf(model, plant, offsets);
  const targets = preferredOf(steady);
  const sums = product(steady.conserved, Matrix.columnVector(scenario.initialState)).to1DArray();
  const parts = [
    { part: "state", signals: states, first: 0 },
    { part: "input", signals: inputs, first: states.length + outputs.length },
  ] as const;

  const dropped = new Map<string, string>();
  const asked = { ...operatingPoint };
  for (const { step, state, output, input } of scenario.reference) {
    const followed =
      state && isZero(weights.output) ? product(plant.C, Matrix.columnVector(state)).add(plant.outputOffset) : null;
    Object.assign(asked, {
      state: state ?? asked.state,
      input: input ?? asked.input,
      output: output ?? followed?.to1DArray() ?? asked.output,
    });
    const d = scenario.disturbances.filter((change) => change.step <= step).at(-1)?.value ?? disturbances.map(() => 0);
    const theta = [
      ...asked.state,
      ...asked.output,
      ...asked.input,
      ...d,
      ...indices(offsets.onState.columns).fill(0),
      1,
      ...sums,
    ];
    const target = product(targets, Matrix.columnVector(theta)).to1DArray();
    for (const { part, signals, first } of parts) {
      ({ state, input })[part]?.forEach((wanted, i) => {
        const [at, stride] = [first + i, Math.abs(wanted - operatingPoint[part][i])];
        const isFollowed = Math.abs(targets.get(at, at)) > NO_SAY || Math.abs(target[at] - wanted) <= NEAR * stride;
        if (isFollowed || stride === 0 || weights[part][i][i] === 0 || dropped.has(part)) return;
        dropped.set(
          part,
          `offsetFree: holding ${quoted(held.map((j) => outputs[j]))} puts the ${part} ${quoted([signals[i]])} at ` +
            `${Number(target[at].toPrecision(4))}, so its reference of ${wanted} is not followed; ` +
            "set an output reference that agrees with it, or take the weight off an output that may move",
        );
      });
    }
  }
  return [...dropped.values()];
}

export function targetWarnings(model: Model): string[] {
  return [twoWayWarnings, compromiseWarnings, priceWarnings, droppedReferenceWarnings].flatMap((of) => of(model));
}
