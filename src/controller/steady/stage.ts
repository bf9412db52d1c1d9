import { Preferences, TIES, TRACKING } from "./preferences.js";
import { makeGood, writeMiss } from "./misses.js";
import { added, answerLengthOf, type Design, type Recipe, type View } from "./recipe.js";
import { Rest } from "./rest.js";

/**
 * Each aim counts this much beside the one before. That matters only while a limit binds, and then an offset goes as
 * its square. A third aim only settles what the weights leave open, so it need be no smaller.
 */
export const PREFERENCE = 1e-4;
export const TIE_BREAK = 1e-2;
/** A freedom moves an aim only if this share of its effect is its own. */
const OWN_SHARE = 1e-9;

/** Writes the targets' problem for the plant and the weights in force. It allocates nothing. */
export class SteadyStage {
  readonly preferences: Preferences;
  private readonly rest: Rest;
  private readonly columns: number;
  private readonly firstAnswer: number;
  private readonly isTally: Uint8Array;
  private readonly change: Float64Array;
  private readonly weighed: Float64Array;
  /** What each freedom did to the present aim before the others' shares were taken out of it. */
  private readonly effects: Float64Array;
  /** Results are left here, since a number that is returned may be boxed. */
  private effect = NaN;
  private least = NaN;

  constructor(
    private readonly states: number,
    private readonly inputs: number,
    private readonly recipe: Recipe,
  ) {
    this.preferences = new Preferences(states, recipe);
    this.rest = new Rest(states, inputs, recipe);
    this.columns = inputs + recipe.units.length + recipe.forcings + states;
    this.firstAnswer = inputs + recipe.rows.length;
    this.isTally = new Uint8Array(states);
    this.change = new Float64Array(recipe.units.length);
    this.weighed = new Float64Array(recipe.units.length);
    this.effects = new Float64Array(inputs);
  }

  /** False if the inputs cannot hold the outputs, and then `stage` is spoilt. */
  fill(design: Design, stage: View): boolean {
    const { preferences } = this;
    preferences.follow(design);
    if (preferences.held === 0 && !preferences.weighsStates && !preferences.weighsOutputs) return this.passOn(stage);
    this.isTally.fill(0);
    // Tallies are brought to rest where the inputs can do that too, and otherwise run on.
    if (preferences.held > 0 && this.attempt(design, stage)) return true;
    for (let pass = 0; pass < this.states; pass++) if (!this.findTallies(design)) break;
    return this.attempt(design, stage);
  }

  private clear({ values, stride }: View): void {
    const rows = this.firstAnswer + answerLengthOf(this.recipe, this.inputs);
    for (let i = 0; i < rows; i++) values.fill(0, i * stride, i * stride + this.columns);
  }

  /** A cost of inputs alone has no steady state to aim at, so the references stay as they are. */
  private passOn(stage: View): boolean {
    const { values, stride } = stage;
    this.clear(stage);
    for (let j = 0; j < this.inputs; j++) values[j * stride + j] = 1;
    for (let i = 0; i < this.change.length; i++) values[(this.firstAnswer + i) * stride + this.inputs + i] = 1;
    return true;
  }

  /** Marks the states that only add something up, unheeded by the dynamics, the cost and the limits. */
  private findTallies({ step, sensors, weights }: Design): boolean {
    const { states, isTally } = this;
    const { rows, hold } = this.recipe;
    let isAnyNew = false;
    for (let j = 0; j < states; j++) {
      let isHeeded = isTally[j] === 1 || weights.state.values[j * weights.state.stride + j] > 0;
      for (let i = 0; i < states; i++) isHeeded ||= !isTally[i] && step.values[i * step.stride + j] !== Number(i === j);
      for (let row = 0; row < rows.length; row++) isHeeded ||= rows[row][j] !== 0;
      for (let i = 0; i < hold.length; i++) {
        if (sensors.values[i * sensors.stride + j] === 0) continue;
        isHeeded ||= this.preferences.heldWeight[i] > 0 || weights.output.values[i * weights.output.stride + i] > 0;
        for (let row = 0; row < rows.length; row++) isHeeded ||= rows[row][states + i] !== 0;
      }
      if (isHeeded) continue;
      isTally[j] = 1;
      isAnyNew = true;
    }
    return isAnyNew;
  }

  private attempt(design: Design, stage: View): boolean {
    this.clear(stage);
    if (!this.rest.solve(design, this.isTally, stage, this.firstAnswer)) return false;
    let taken = 0;
    let tracking = 0;
    this.least = 0;
    for (let aim = TRACKING, aims = 0; aim <= TIES; aim++) {
      const first = taken;
      for (let j = first; j < this.inputs; j++) {
        this.findEffect(aim, j, design, stage);
        this.effects[j] = this.effect;
      }
      while (taken < this.inputs && this.takeFreedom(aim, taken, design, stage)) taken++;
      if (aim === TRACKING) tracking = taken;
      if (tracking < this.preferences.held) return false;
      if (taken > first) this.scale(first, taken, aims++ === 2, stage);
    }
    this.writeRows(stage);
    this.writeMisses(tracking, design, stage);
    return taken === this.inputs;
  }

  /** Sets `effect` to the root of the aim's cost for a unit of this freedom, and `weighed` to the form's product. */
  private findEffect(aim: number, freedom: number, design: Design, { values, stride }: View): void {
    const { change, weighed } = this;
    for (let i = 0; i < change.length; i++) change[i] = values[(this.firstAnswer + i) * stride + freedom];
    this.preferences.weigh(aim, design, change, weighed);
    let square = 0;
    for (let i = 0; i < change.length; i++) square += change[i] * weighed[i];
    this.effect = Math.sqrt(Math.max(square, 0));
  }

  /** A step of Gram and Schmidt: the strongest freedom left gets a residual, which the others then leave as it is. */
  private takeFreedom(aim: number, place: number, design: Design, stage: View): boolean {
    const { weighed, effects, inputs, firstAnswer } = this;
    const { values, stride } = stage;
    let best = 0;
    let chosen = place;
    for (let j = place; j < inputs; j++) {
      this.findEffect(aim, j, design, stage);
      const { effect } = this;
      if (!(effect > best && effect > OWN_SHARE * effects[j])) continue;
      best = effect;
      chosen = j;
    }
    if (best === 0) return false;
    effects[chosen] = effects[place];
    for (let i = 0, at = firstAnswer * stride; i < weighed.length; i++, at += stride) {
      const entry = values[at + chosen];
      values[at + chosen] = values[at + place];
      values[at + place] = entry / best;
    }
    this.findEffect(aim, place, design, stage);
    const residual = place * stride;
    for (let i = 0, at = firstAnswer * stride; i < weighed.length; i++, at += stride) {
      for (let j = 0; j < this.columns; j++)
        values[residual + j] = added(values[residual + j], weighed[i] * values[at + j]);
      values[residual + inputs + i] = -weighed[i];
    }
    for (let j = 0; j < inputs; j++) {
      if (j === place) continue;
      for (let i = 0, at = firstAnswer * stride; i < weighed.length; i++, at += stride) {
        values[at + j] = added(values[at + j], -values[residual + j] * values[at + place]);
      }
      values[residual + j] = 0;
    }
    return true;
  }

  /** Makes these residuals small beside `least`, the weakest of the aim before, which then becomes their own weakest. */
  private scale(first: number, end: number, isThird: boolean, { values, stride }: View): void {
    const { units } = this.recipe;
    let shortest = Infinity;
    let longest = 0;
    for (let j = first; j < end; j++) {
      let length = 0;
      for (let i = 0; i < units.length; i++) length += Math.abs(values[(this.firstAnswer + i) * stride + j]) / units[i];
      shortest = Math.min(shortest, length);
      longest = Math.max(longest, length);
    }
    const factor = this.least > 0 ? (isThird ? TIE_BREAK : PREFERENCE) * this.least * shortest : 1;
    for (let i = first; i < end; i++) for (let j = 0; j < this.columns; j++) values[i * stride + j] *= factor;
    this.least = factor / longest;
  }

  /** What the first aim misses is made good in x and y, or else left for `Targets` to make good in part. */
  private writeMisses(tracking: number, design: Design, stage: View): void {
    const { recipe, firstAnswer, columns, states } = this;
    const signals = recipe.units.length - this.inputs;
    const firstShift = firstAnswer + recipe.units.length;
    if (recipe.keepsReferences) makeGood(stage, columns, tracking, firstAnswer, firstAnswer, signals);
    if (!recipe.holdsGround) return;
    makeGood(stage, columns, tracking, firstAnswer, firstShift, signals);
    for (let k = 0; k < tracking; k++) {
      this.findEffect(TRACKING, k, design, stage);
      const { weighed } = this;
      for (let j = 0; j < states; j++) {
        for (let i = states; i < signals; i++)
          weighed[j] += weighed[i] * design.sensors.values[(i - states) * design.sensors.stride + j];
      }
      writeMiss(stage, columns, k, firstAnswer, firstShift + signals + 2 * k, weighed, states);
    }
  }

  private writeRows({ values, stride }: View): void {
    const { rows } = this.recipe;
    for (let row = 0, to = this.inputs * stride; row < rows.length; row++, to += stride) {
      for (let i = 0, from = this.firstAnswer * stride; i < this.change.length; i++, from += stride) {
        const share = rows[row][i];
        for (let j = 0; j < this.columns && share !== 0; j++)
          values[to + j] = added(values[to + j], share * values[from + j]);
      }
    }
  }
}
