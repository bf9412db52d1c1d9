import { reals, type Integers, type Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import type { Coefficients } from "./coefficients.js";
import type { Grid } from "./grid.js";
import type { Residuals } from "./residuals.js";
import { addRow, clearRow, dotRow, padded, squaredRow } from "./row-loops.js";
import type { Script } from "./script.js";

/** Runs a script's stages under the policy u = Tw + Kz, and then back again for the gradient of the cost in w. */
export class Simulation {
  /** After `run`: every limited row in the caller's units, and the answer. */
  readonly rows: Reals;
  readonly answer: Reals;
  private readonly script: Script;
  private readonly coefficients: Coefficients;
  private readonly residuals: Residuals;
  private readonly policy: Reals;
  /** Going back, these are the cost's slopes in the signals. */
  private readonly signals: Reals;
  /** The value of each residual of each stage, and how many those are. */
  private readonly values: Reals;
  private valueCount: i32 = 0;
  /** [w; z], or the slopes in them. */
  private readonly carried: Reals;
  private readonly operand: Reals;

  constructor(script: Script, coefficients: Coefficients, residuals: Residuals, policy: Reals) {
    this.rows = reals(script.rowStart[script.stages]);
    this.answer = reals(script.answerStart[script.stages]);
    this.script = script;
    this.coefficients = coefficients;
    this.residuals = residuals;
    this.policy = policy;
    this.signals = reals(script.zero + 1);
    this.values = reals(script.residualRoom);
    this.carried = reals(script.inputs + script.states);
    this.operand = reals(coefficients.steps.columns + coefficients.sensors.columns);
  }

  /** After `run`: twice the cost that is not a price. */
  squaredResiduals(): f64 {
    return squaredRow(this.values, 0, this.valueCount);
  }

  run(theta: Reals, w: Reals): void {
    const script = this.script;
    const coefficients = this.coefficients;
    const signals = this.signals;
    const carried = this.carried;
    const rows = this.rows;
    const inputs = script.inputs;
    const width = inputs + script.states;
    const stride = padded(width);
    for (let i = 0; i < script.states; i++) carried[inputs + i] = script.start[i] < 0 ? 0 : theta[script.start[i]];
    signals[script.zero] = 0;
    clearRow(rows, 0, script.rowStart[script.stages]);
    clearRow(this.values, 0, script.residualRoom);
    this.valueCount = 0;
    for (let stage = 0; stage < script.stages; stage++) {
      const index = script.kindOf[stage];
      const kind = script.kinds[index];
      const first = script.variableStart[stage];
      const variables = kind.variables;
      for (let i = 0; i < variables; i++) carried[i] = w[first + i];
      for (let i = inputs; i < width; i++) signals[i] = carried[i];
      for (let i = 0; i < variables; i++) signals[i] = dotRow(this.policy, (first + i) * stride, carried, width);
      if (stage === 0 || script.parameterStride > 0) {
        const from = stage * script.parameterStride - width;
        for (let i = width; i < script.stepResults; i++) signals[i] = theta[script.parameterEntries[from + i]];
      }
      this.apply(
        coefficients.steps,
        coefficients.stepTop(stage),
        script.stepResults,
        script.sensorResults,
        kind.ofStep,
      );
      if (coefficients.usesSensors)
        this.apply(coefficients.sensors, 0, script.sensorResults, script.zero, kind.ofSensors);
      this.weigh(index);
      for (let entry = 0, top = script.rowStart[stage], count = kind.entryCount; entry < count; entry++) {
        const row = top + kind.row[entry];
        rows[row] += kind.rowShare[entry] * signals[kind.rowSignal[entry]];
      }
      for (let i = 0, top = script.answerStart[stage]; i < kind.answerCount; i++)
        this.answer[top + i] = signals[kind.answer[i]];
      for (let i = inputs, next = kind.next; i < width; i++) carried[i] = signals[next[i - inputs]];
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
    const stride = padded(width);
    clearRow(carried, 0, width);
    for (let stage = script.stages - 1, top = this.valueCount; stage >= 0; stage--) {
      const index = script.kindOf[stage];
      const kind = script.kinds[index];
      const first = script.variableStart[stage];
      clearRow(slopes, 0, script.zero);
      for (let i = inputs, next = kind.next; i < width; i++) slopes[next[i - inputs]] += carried[i];
      for (let i = 0; i < kind.priceCount; i++) {
        slopes[kind.amount[i]] +=
          theta[script.parameterEntries[stage * script.parameterStride + kind.price[i] - width]];
      }
      top -= this.residuals.count[index];
      this.weighBack(index, top);
      if (coefficients.usesSensors)
        this.applyBack(coefficients.sensors, 0, script.sensorResults, script.zero, kind.ofSensors);
      this.applyBack(
        coefficients.steps,
        coefficients.stepTop(stage),
        script.stepResults,
        script.sensorResults,
        kind.ofStep,
      );
      for (let i = 0; i < width; i++) carried[i] = i < inputs ? 0 : slopes[i];
      for (let i = 0; i < kind.variables; i++)
        addRow(carried, 0, slopes[i], this.policy, (first + i) * stride, 0, width);
      for (let i = 0; i < kind.variables; i++) w[first + i] -= carried[i];
    }
  }

  /** The signals from `first` to `end` become a matrix's rows from `top` on, times the signals that it `takes`. */
  private apply(matrix: Grid, top: i32, first: i32, end: i32, takes: Integers): void {
    const signals = this.signals;
    const operand = this.operand;
    const values = matrix.values;
    const columns = matrix.columns;
    for (let j = 0; j < columns; j++) operand[j] = signals[takes[j]];
    operand[columns] = 0;
    for (let result = first, at = top * matrix.stride; result < end; result++, at += matrix.stride) {
      signals[result] = dotRow(values, at, operand, columns);
    }
  }

  private applyBack(matrix: Grid, top: i32, first: i32, end: i32, takes: Integers): void {
    const slopes = this.signals;
    const operand = this.operand;
    const columns = matrix.columns;
    matrix.weighRows(operand, 0, top, slopes, first, end - first);
    for (let j = 0; j < columns; j++) slopes[takes[j]] += operand[j];
  }

  private weigh(kind: i32): void {
    const residuals = this.residuals;
    const signals = this.signals;
    const values = this.values;
    const top = this.valueCount;
    const plus = residuals.plus;
    const minus = residuals.minus;
    for (let entry = residuals.start[kind], end = residuals.start[kind + 1]; entry < end; entry++) {
      const at = top + residuals.residual[entry];
      values[at] += residuals.share[entry] * (signals[plus[entry]] - signals[minus[entry]]);
    }
    this.valueCount = top + residuals.count[kind];
  }

  private weighBack(kind: i32, top: i32): void {
    const residuals = this.residuals;
    const slopes = this.signals;
    const values = this.values;
    for (let entry = residuals.start[kind], end = residuals.start[kind + 1]; entry < end; entry++) {
      const slope = residuals.share[entry] * values[top + residuals.residual[entry]];
      const plus = residuals.plus[entry];
      const minus = residuals.minus[entry];
      slopes[plus] += slope;
      slopes[minus] -= slope;
    }
  }
}
