import type { Integers } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import type { Coefficients } from "./coefficients.js";
import type { Grid } from "./grid.js";
import { clearRow } from "./row-loops.js";
import { Rows } from "./rows.js";
import type { Script, StageKind } from "./script.js";

/** A sum that is this small beside its terms is a zero that rounding has blurred. */
export const CANCELLED: f64 = 1e-13;

/** One stage's matrices over [u; z], written out from the script and the coefficients. Stages that are alike cost nothing. */
export class Assembly {
  /** The two matrices' results come first, and then the parts below. */
  readonly rows: Rows;
  readonly next: i32;
  readonly limited: i32;
  readonly answer: i32;
  readonly residuals: i32;
  residualCount: i32 = 0;
  private readonly script: Script;
  private readonly coefficients: Coefficients;
  private kind: i32 = -1;
  private stepTop: i32 = -1;
  private hasResiduals: boolean = false;
  private hasLimited: boolean = false;

  constructor(script: Script, coefficients: Coefficients) {
    const next = script.zero - script.stepResults;
    const residuals = next + script.states + script.mostRows + script.mostAnswers;
    this.rows = new Rows(residuals + script.mostResiduals, script.inputs + script.states);
    this.next = next;
    this.limited = next + script.states;
    this.answer = next + script.states + script.mostRows;
    this.residuals = residuals;
    this.script = script;
    this.coefficients = coefficients;
  }

  /** The coefficients have changed. */
  outdate(): void {
    this.kind = -1;
  }

  /** Writes the next z, and whichever of the residuals and the limited rows with the answer are wanted. */
  write(stage: i32, wantsResiduals: boolean, wantsLimited: boolean): void {
    const script = this.script;
    const kind = script.kindAt(stage);
    const stepTop = this.coefficients.stepTop(stage);
    if (script.kindOf[stage] !== this.kind || stepTop !== this.stepTop) {
      this.kind = script.kindOf[stage];
      this.stepTop = stepTop;
      this.hasResiduals = false;
      this.hasLimited = false;
      this.writeDynamics(kind);
    }
    if (wantsResiduals && !this.hasResiduals) this.writeResiduals(kind);
    if (wantsLimited && !this.hasLimited) this.writeLimited(kind, stage);
  }

  private writeDynamics(kind: StageKind): void {
    const coefficients = this.coefficients;
    const stepRows = coefficients.stepRows;
    const sensors = coefficients.sensors;
    this.writeResults(0, coefficients.steps, this.stepTop, stepRows, kind.ofStep);
    if (coefficients.usesSensors) this.writeResults(stepRows, sensors, 0, sensors.rows, kind.ofSensors);
    this.writeSignals(this.next, kind.next, this.script.states);
  }

  private writeResults(to: i32, matrix: Grid, top: i32, count: i32, signals: Integers): void {
    this.clear(to, count);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < matrix.columns; j++) this.add(to + i, matrix.get(top + i, j), signals[j]);
    }
    this.rows.findSpans(to, count);
  }

  private writeSignals(to: i32, signals: Integers, count: i32): void {
    this.clear(to, count);
    for (let i = 0; i < count; i++) this.add(to + i, 1, signals[i]);
    this.rows.findSpans(to, count);
  }

  private writeResiduals(kind: StageKind): void {
    const coefficients = this.coefficients;
    const roots = coefficients.roots;
    let row = this.residuals;
    for (let term = 0, first = 0; term < kind.termCount; term++) {
      const weight = kind.termWeight[term];
      const top = coefficients.top[weight];
      this.clear(row, coefficients.rank[weight]);
      for (let root = top; root < top + coefficients.rank[weight]; root++, row++) {
        for (let j = roots.first[root]; j < roots.end[root]; j++) {
          const entry = roots.values[root * roots.stride + j];
          this.add(row, entry, kind.plus[first + j]);
          this.add(row, -entry, kind.minus[first + j]);
        }
      }
      first += coefficients.size[weight];
    }
    this.residualCount = row - this.residuals;
    this.rows.findSpans(this.residuals, this.residualCount);
    this.hasResiduals = true;
  }

  private writeLimited(kind: StageKind, stage: i32): void {
    const script = this.script;
    const count = script.rowStart[stage + 1] - script.rowStart[stage];
    this.clear(this.limited, count);
    for (let i = 0; i < count; i++) {
      for (let j = kind.rowStart[i]; j < kind.rowStart[i + 1]; j++) {
        this.add(this.limited + i, kind.rowShare[j], kind.rowSignal[j]);
      }
    }
    this.rows.findSpans(this.limited, count);
    this.writeSignals(this.answer, kind.answer, script.answerStart[stage + 1] - script.answerStart[stage]);
    this.hasLimited = true;
  }

  private clear(top: i32, count: i32): void {
    clearRow(this.rows.values, top * this.rows.stride, count * this.rows.stride);
  }

  /** A row gains `scale` times a signal, of which only the part that depends on u and z matters here. */
  private add(row: i32, scale: f64, signal: i32): void {
    const rows = this.rows;
    const values = rows.values;
    const at = row * rows.stride;
    if (signal < rows.width) {
      values[at + signal] += scale;
      return;
    }
    const result = signal - this.script.stepResults;
    if (result < 0 || result >= this.next || scale === 0) return;
    for (let j = rows.first[result], end = rows.end[result], from = result * rows.stride; j < end; j++) {
      const term = scale * values[from + j];
      const sum = values[at + j] + term;
      values[at + j] = Math.abs(sum) < CANCELLED * Math.abs(term) ? 0 : sum;
    }
  }
}
