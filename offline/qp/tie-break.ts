// Prices with no weight make a linear program, whose optimum need not be unique. A faint weight picks one.
import { Matrix } from "ml-matrix";
import { channelsOf, isLimited, type Channel } from "../../src/controller/channels.js";
import type { ModelDescription } from "../../src/controller/description.js";
import { product, sum } from "../algebra/matrices.js";
import type { Plant } from "../design/plant.js";
import type { Model } from "../model/model.js";

/**
 * Across an input's whole range, the weight adds this share of the dearest price to its own. Prices that differ by more
 * are told apart exactly. A tenth of this would leave the inputs of a week's plan known to only 1e-6 of their range.
 */
const TIE = 1e-5;

function spanOf({ min, max }: Pick<Channel, "min" | "max">): number {
  return max - min < Infinity && max > min ? max - min : Math.max(...[min, max].filter(Number.isFinite).map(Math.abs));
}

/** An input's own range or, if that is open, what it takes to move a limited signal across its own in one step. */
function rangeOf(input: number, description: ModelDescription, { B, C, D, taps }: Plant): number {
  const channels = channelsOf(description);
  const { min, max } = channels[input];
  if (max > min && max - min < Infinity) return max - min;
  const delayed = taps.filter(({ signal, index }) => signal === "input" && index === input);
  const onState = sum(B.getColumnVector(input), ...delayed.map(({ state }) => Matrix.columnVector(state)));
  const onOutput = sum(
    product(C, onState),
    D.getColumnVector(input),
    ...delayed.map(({ output }) => Matrix.columnVector(output)),
  );
  const effectOn = ({ kind, index }: Channel): number => {
    if (kind === "input" || kind === "move") return Number(index === input);
    if (kind !== "constraint") return (kind === "state" ? onState : onOutput).get(index, 0);
    const constraint = description.constraints[index];
    return constraint.input[input] || product(Matrix.rowVector(constraint.state), onState).get(0, 0);
  };
  const ranges = channels.filter(isLimited).map((channel) => spanOf(channel) / Math.abs(effectOn(channel)));
  const usable = ranges.filter((range) => range > 0 && range < Infinity);
  return usable.length > 0 ? Math.min(...usable) : 1;
}

function dearestPrices({ inputs, scenario }: ModelDescription): number[] {
  const scheduled = (scenario?.prices ?? []).map(({ value }) => value);
  return inputs.map(({ price = 0 }, j) =>
    scheduled.reduce((most, value) => Math.max(most, Math.abs(value[j])), Math.abs(price)),
  );
}

/** The model with a faint weight added on each input. */
export function withTieBreak(model: Model, plant: Plant): Model {
  const { description, weights } = model;
  const ranges = description.inputs.map((_, input) => rangeOf(input, description, plant));
  const stakes = dearestPrices(description).map((price, input) => price * ranges[input]);
  // With no price stated, those to come are taken to be about 1. An input that costs nothing takes the smallest stake.
  const known = stakes.filter((stake) => stake > 0);
  const stakeOf = (input: number): number => stakes[input] || (known.length > 0 ? Math.min(...known) : ranges[input]);
  const input = weights.input.map((row, i) => row.with(i, row[i] + (TIE * stakeOf(i)) / ranges[i] ** 2));
  return { ...model, weights: { ...weights, input } };
}
