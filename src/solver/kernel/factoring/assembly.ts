import type { Integers } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import type { Coefficients } from "./coefficients.js";
import type { Grid } from "./grid.js";
import type { Residuals } from "./residuals.js";
import { addRow, clearRow } from "./row-loops.js";
import { Rows } from "./rows.js";
import type { Script, StageKind } from "./script.js";
import { CANCELLED } from "./tolerances.js";

/** One stage's matrices over [u; z], written out from the script and the coefficients. Stages that are alike cost nothing. */
export class Assembly {
  /** The two matrices' results come first, and then the parts below. */
  readonly rows: Rows;
  readonly next: i32;
  readonly limited: i32;
  readonly answer: i32;
  readonly cost: i32;
  /** Whoever keeps something made from the cost sets this, and a new cost clears it. */
  isCostKept: boolean = false;
  private readonly script: Script;
  private readonly coefficients: Coefficients;
  private readonly residuals: Residuals;
  /** The plant that the rows are written for, and the kind that each part is written for, or −1. */
  private stepTop: i32 = -1;
  private dynamicsKind: i32 = -1;
  private costKind: i32 = -1;
  private limitedKind: i32 = -1;

  constructor(script: Script, coefficients: Coefficients, residuals: Residuals) {
    const next = script.zero - script.stepResults;
    const cost = next + script.states + script.mostRows + script.mostAnswers;
    this.rows = new Rows(cost + script.mostResiduals, script.inputs + script.states);
    this.next = next;
    this.limited = next + script.states;
    this.answer = next + script.states + script.mostRows;
    this.cost = cost;
    this.script = script;
    this.coefficients = coefficients;
    this.residuals = residuals;
  }

  /** The coefficients have changed. */
  outdate(): void {
    this.stepTop = -1;
  }

  /** Writes the next z, and whichever of the cost's residuals and the limited rows with the answer are wanted. */
  write(stage: i32, wantsCost: boolean, wantsLimited: boolean): void {
    const index = this.script.kindOf[stage];
    const kind = this.script.kinds[index];
    const stepTop = this.coefficients.stepTop(stage);
    if (kind.dynamicsKind !== this.dynamicsKind || stepTop !== this.stepTop) this.writeDynamics(kind, stepTop);
    if (wantsCost && index !== this.costKind) this.writeCost(index);
    if (wantsLimited && kind.limitedKind !== this.limitedKind) this.writeLimited(kind);
  }

  private writeDynamics(kind: StageKind, stepTop: i32): void {
    const coefficients = this.coefficients;
    const stepRows = coefficients.stepRows;
    const sensors = coefficients.sensors;
    this.stepTop = stepTop;
    this.dynamicsKind = kind.dynamicsKind;
    this.costKind = -1;
    this.limitedKind = -1;
    this.clear(0, this.limited);
    this.addResults(0, coefficients.steps, stepTop, stepRows, kind.ofStep);
    if (coefficients.usesSensors) this.addResults(stepRows, sensors, 0, sensors.rows, kind.ofSensors);
    for (let i = 0; i < this.script.states; i++) this.add(this.next + i, 1, kind.next[i]);
    this.rows.findSpans(this.next, this.script.states);
  }

  private addResults(to: i32, matrix: Grid, top: i32, count: i32, signals: Integers): void {
    const values = this.rows.values;
    const stride = this.rows.stride;
    for (let j = 0; j < matrix.columns; j++) {
      const signal = signals[j];
      if (signal < this.rows.width) {
        for (let i = 0, at = to * stride + signal; i < count; i++, at += stride) values[at] += matrix.get(top + i, j);
      } else if (this.isResult(signal)) {
        for (let i = 0; i < count; i++) this.addCancelling(to + i, matrix.get(top + i, j), signal);
      }
    }
  }

  private writeCost(index: i32): void {
    const residuals = this.residuals;
    this.costKind = index;
    this.isCostKept = false;
    this.clear(this.cost, residuals.count[index]);
    for (let entry = residuals.start[index]; entry < residuals.start[index + 1]; entry++) {
      this.add(this.cost + residuals.residual[entry], residuals.share[entry], residuals.plus[entry]);
      this.add(this.cost + residuals.residual[entry], -residuals.share[entry], residuals.minus[entry]);
    }
  }

  private writeLimited(kind: StageKind): void {
    this.limitedKind = kind.limitedKind;
    this.clear(this.limited, this.cost - this.limited);
    for (let entry = 0; entry < kind.entryCount; entry++) {
      const row = this.limited + kind.row[entry];
      const signal = kind.rowSignal[entry];
      if (this.isResult(signal)) this.addCancelling(row, kind.rowShare[entry], signal);
      else this.add(row, kind.rowShare[entry], signal);
    }
    for (let i = 0; i < kind.answerCount; i++) this.add(this.answer + i, 1, kind.answer[i]);
  }

  private clear(top: i32, count: i32): void {
    clearRow(this.rows.values, top * this.rows.stride, count * this.rows.stride);
  }

  private isResult(signal: i32): boolean {
    return signal >= this.script.stepResults && signal < this.script.zero;
  }

  /** A row gains `scale` times a signal, of which only the part that depends on u and z matters here. */
  private add(row: i32, scale: f64, signal: i32): void {
    const values = this.rows.values;
    const stride = this.rows.stride;
    const width = this.rows.width;
    if (signal < width) values[row * stride + signal] += scale;
    else if (this.isResult(signal))
      addRow(values, row * stride, scale, values, (signal - this.script.stepResults) * stride, 0, width);
  }

  /** The same for a result, where it matters whether an input moves the sum at all. */
  private addCancelling(row: i32, scale: f64, signal: i32): void {
    const values = this.rows.values;
    const at = row * this.rows.stride;
    const from = (signal - this.script.stepResults) * this.rows.stride;
    for (let j = 0; scale !== 0 && j < this.rows.width; j++) {
      const term = scale * values[from + j];
      const sum = values[at + j] + term;
      values[at + j] = Math.abs(sum) < CANCELLED * Math.abs(term) ? 0 : sum;
    }
  }
}
