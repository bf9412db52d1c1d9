import { added, ALWAYS_HELD, NEVER_HELD, type Design, type Recipe, type View } from "./recipe.js";

/** The aims of a target, most pressing first. Each is met as well as the ones before it allow. */
export const TRACKING = 0;
export const EFFORT = 1;
export const TIES = 2;

/** In a tie, the states count this much beside the inputs. */
export const OF_STATES = 1e-3;

/** What the weights in force ask of a steady state: for each aim, a quadratic form on its errors in [x; y; u]. */
export class Preferences {
  /** How many outputs are held on their references. */
  held = 0;
  weighsStates = false;
  weighsOutputs = false;
  /** Each held output's weight, and 0 for the others. */
  readonly heldWeight: Float64Array;
  private usesOutputWeight = false;

  constructor(
    private readonly states: number,
    private readonly recipe: Recipe,
  ) {
    this.heldWeight = new Float64Array(recipe.hold.length);
  }

  follow(design: Design): void {
    const { states, heldWeight } = this;
    const { hold, units } = this.recipe;
    this.weighsStates = hasDiagonal(design.weights.state, states);
    this.weighsOutputs = hasDiagonal(design.weights.output, hold.length);
    let isAnyUnweighted = false;
    for (let i = 0; i < hold.length; i++) {
      heldWeight[i] = hold[i] === NEVER_HELD ? 0 : this.weightOf(i, design);
      if (hold[i] === ALWAYS_HELD && heldWeight[i] === 0) isAnyUnweighted = true;
    }
    this.usesOutputWeight = this.weighsOutputs && !isAnyUnweighted;
    this.held = 0;
    for (let i = 0; i < hold.length; i++) {
      if (heldWeight[i] === 0 && hold[i] !== ALWAYS_HELD) continue;
      if (isAnyUnweighted) heldWeight[i] = 1 / (units[states + i] * units[states + i]);
      this.held++;
    }
  }

  /** The aim's form times a change in [x; y; u]. */
  weigh(aim: number, { weights }: Design, change: Float64Array, result: Float64Array): void {
    const { states, heldWeight } = this;
    const { units } = this.recipe;
    const firstInput = states + heldWeight.length;
    result.fill(0);
    if (aim === TIES) {
      for (let i = 0; i < result.length; i++) {
        const share = (i < states ? OF_STATES : i < firstInput ? 0 : 1) / units[i];
        result[i] = share * share * change[i];
      }
    } else if (aim === TRACKING && this.held > 0) {
      for (let i = 0; i < heldWeight.length; i++) {
        for (let j = 0; j < heldWeight.length && heldWeight[i] > 0; j++) {
          const own = i === j ? heldWeight[i] : 0;
          const weight =
            this.usesOutputWeight && heldWeight[j] > 0 ? weights.output.values[i * weights.output.stride + j] : own;
          result[states + i] = added(result[states + i], weight * change[states + j]);
        }
      }
    } else {
      weighPart(weights.state, 0, states, change, result);
      weighPart(weights.output, states, firstInput, change, result);
      if (aim === EFFORT) weighPart(weights.input, firstInput, result.length, change, result);
    }
  }

  /** An output's own weight or, where no output has one, its states'. */
  private weightOf(output: number, { sensors, weights }: Design): number {
    if (this.weighsOutputs) return weights.output.values[output * weights.output.stride + output];
    const C = sensors.values;
    const row = output * sensors.stride;
    let seen = 0;
    let size = 0;
    for (let i = 0; i < this.states; i++) {
      size += C[row + i] * C[row + i];
      for (let j = 0; j < this.states; j++)
        seen += C[row + i] * weights.state.values[i * weights.state.stride + j] * C[row + j];
    }
    return seen > 0 ? seen / size / size : 0;
  }
}

function hasDiagonal({ values, stride }: View, size: number): boolean {
  for (let i = 0; i < size; i++) if (values[i * stride + i] > 0) return true;
  return false;
}

function weighPart(
  { values, stride }: View,
  start: number,
  end: number,
  change: Float64Array,
  result: Float64Array,
): void {
  for (let i = start; i < end; i++) {
    for (let j = start; j < end; j++)
      result[i] = added(result[i], values[(i - start) * stride + j - start] * change[j]);
  }
}
