import { reals, type Integers, type Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import type { Coefficients } from "./coefficients.js";
import type { Grid } from "./grid.js";
import { addRow, clearRow, padded } from "./row-loops.js";
import type { Script, StageKind } from "./script.js";

/** Runs a script's stages under the policy u = Tw + Kz, and then back again for the gradient of the cost in w. */
export class Simulation {
  /** After `run`: every limited row in the caller's units, the answer, and twice the cost that is not a price. */
  readonly rows: Reals;
  readonly answer: Reals;
  squaredResiduals: f64 = 0;
  private readonly script: Script;
  private readonly coefficients: Coefficients;
  private readonly policy: Reals;
  /** Going back, these are the cost's slopes in the signals. */
  private readonly signals: Reals;
  private readonly residuals: Reals;
  private residualCount: i32 = 0;
  private readonly carried: Reals;
  private readonly operand: Reals;

  constructor(script: Script, coefficients: Coefficients, policy: Reals) {
    this.rows = reals(script.rowStart[script.stages]);
    this.answer = reals(script.answerStart[script.stages]);
    this.script = script;
    this.coefficients = coefficients;
    this.policy = policy;
    this.signals = reals(script.zero + 1);
    this.residuals = reals(script.stages * script.mostResiduals);
    this.carried = reals(script.inputs + script.states);
    this.operand = reals(coefficients.steps.columns + coefficients.sensors.columns);
  }

  run(theta: Reals, w: Reals): void {
    const script = this.script;
    const coefficients = this.coefficients;
    const signals = this.signals;
    const carried = this.carried;
    const inputs = script.inputs;
    const states = script.states;
    const parameters = script.parameters;
    const entries = script.parameterEntries;
    for (let i = 0; i < states; i++) carried[i] = script.start[i] < 0 ? 0 : theta[script.start[i]];
    signals[script.zero] = 0;
    this.residualCount = 0;
    this.squaredResiduals = 0;
    for (let stage = 0; stage < script.stages; stage++) {
      const kind = script.kindAt(stage);
      for (let i = 0; i < states; i++) signals[inputs + i] = carried[i];
      for (let i = 0; i < parameters; i++) signals[inputs + states + i] = theta[entries[stage * parameters + i]];
      this.decide(stage, kind.variables, w);
      this.apply(
        coefficients.steps,
        coefficients.stepTop(stage),
        script.stepResults,
        script.sensorResults,
        kind.ofStep,
      );
      if (coefficients.usesSensors)
        this.apply(coefficients.sensors, 0, script.sensorResults, script.zero, kind.ofSensors);
      this.weigh(kind);
      this.record(kind, stage);
      for (let i = 0, next = kind.next; i < states; i++) carried[i] = signals[next[i]];
    }
  }

  /** Takes from w the gradient at the last `run`. The cost is ½|w − w*|² and a constant, so that leaves w*. */
  descend(theta: Reals, w: Reals): void {
    const script = this.script;
    const coefficients = this.coefficients;
    const slopes = this.signals;
    const carried = this.carried;
    const inputs = script.inputs;
    const width = inputs + script.states;
    clearRow(carried, 0, width);
    for (let stage = script.stages - 1; stage >= 0; stage--) {
      const kind = script.kindAt(stage);
      clearRow(slopes, 0, script.zero);
      for (let i = inputs, next = kind.next; i < width; i++) slopes[next[i - inputs]] += carried[i];
      for (let i = 0; i < kind.priceCount; i++) {
        slopes[kind.amount[i]] += theta[script.parameterEntries[stage * script.parameters + kind.price[i] - width]];
      }
      this.weighBack(kind);
      if (coefficients.usesSensors) {
        this.applyBack(coefficients.sensors, 0, script.sensorResults, script.zero, kind.ofSensors);
      }
      const top = coefficients.stepTop(stage);
      this.applyBack(coefficients.steps, top, script.stepResults, script.sensorResults, kind.ofStep);
      const first = script.variableStart[stage];
      for (let i = 0; i < width; i++) carried[i] = i < inputs ? 0 : slopes[i];
      for (let i = 0; i < kind.variables; i++)
        addRow(carried, 0, slopes[i], this.policy, (first + i) * padded(width), 0, width);
      for (let i = 0; i < kind.variables; i++) w[first + i] -= carried[i];
    }
  }

  private decide(stage: i32, variables: i32, w: Reals): void {
    const signals = this.signals;
    const policy = this.policy;
    const inputs = this.script.inputs;
    const width = inputs + this.script.states;
    const first = this.script.variableStart[stage];
    for (let i = 0, at = first * padded(width); i < variables; i++, at += padded(width)) {
      let sum: f64 = 0;
      for (let j = i; j < variables; j++) sum += policy[at + j] * w[first + j];
      for (let j = inputs; j < width; j++) sum += policy[at + j] * signals[j];
      signals[i] = sum;
    }
  }

  /** The signals from `first` to `end` become a matrix's rows from `top` on, times the signals that it `takes`. */
  private apply(matrix: Grid, top: i32, first: i32, end: i32, takes: Integers): void {
    const signals = this.signals;
    const values = matrix.values;
    const columns = matrix.columns;
    for (let result = first, at = top * matrix.stride; result < end; result++, at += matrix.stride) {
      let sum: f64 = 0;
      for (let j = 0; j < columns; j++) sum += values[at + j] * signals[takes[j]];
      signals[result] = sum;
    }
  }

  private applyBack(matrix: Grid, top: i32, first: i32, end: i32, takes: Integers): void {
    const slopes = this.signals;
    const operand = this.operand;
    const columns = matrix.columns;
    matrix.weighRows(operand, 0, top, slopes, first, end - first);
    for (let j = 0; j < columns; j++) slopes[takes[j]] += operand[j];
  }

  private weigh(kind: StageKind): void {
    const coefficients = this.coefficients;
    const roots = coefficients.roots;
    const signals = this.signals;
    const plus = kind.plus;
    const minus = kind.minus;
    let count = this.residualCount;
    let squared = this.squaredResiduals;
    for (let term = 0, first = 0; term < kind.termCount; term++) {
      const weight = kind.termWeight[term];
      for (let root = coefficients.top[weight], end = root + coefficients.rank[weight]; root < end; root++) {
        let sum: f64 = 0;
        for (let j = roots.first[root], last = roots.end[root], at = root * roots.stride; j < last; j++) {
          sum += roots.values[at + j] * (signals[plus[first + j]] - signals[minus[first + j]]);
        }
        this.residuals[count++] = sum;
        squared += sum * sum;
      }
      first += coefficients.size[weight];
    }
    this.residualCount = count;
    this.squaredResiduals = squared;
  }

  private weighBack(kind: StageKind): void {
    const coefficients = this.coefficients;
    const roots = coefficients.roots;
    const slopes = this.signals;
    const plus = kind.plus;
    const minus = kind.minus;
    for (let term = 0; term < kind.termCount; term++) this.residualCount -= coefficients.rank[kind.termWeight[term]];
    for (let term = 0, first = 0, count = this.residualCount; term < kind.termCount; term++) {
      const weight = kind.termWeight[term];
      for (let root = coefficients.top[weight], end = root + coefficients.rank[weight]; root < end; root++) {
        const residual = this.residuals[count++];
        for (let j = roots.first[root], last = roots.end[root], at = root * roots.stride; j < last; j++) {
          const slope = roots.values[at + j] * residual;
          slopes[plus[first + j]] += slope;
          slopes[minus[first + j]] -= slope;
        }
      }
      first += coefficients.size[weight];
    }
  }

  private record(kind: StageKind, stage: i32): void {
    const script = this.script;
    const signals = this.signals;
    for (let row = script.rowStart[stage], end = script.rowStart[stage + 1], i = 0, j = 0; row < end; row++) {
      let sum: f64 = 0;
      for (const last = kind.rowStart[++i]; j < last; j++) sum += kind.rowShare[j] * signals[kind.rowSignal[j]];
      this.rows[row] = sum;
    }
    for (let at = script.answerStart[stage], end = script.answerStart[stage + 1], i = 0; at < end; at++, i++) {
      this.answer[at] = signals[kind.answer[i]];
    }
  }
}
