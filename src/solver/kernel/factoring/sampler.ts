import type { Entries } from "../entries.js";
import type { Integers, Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import { ACCEPTED, NOT_STABILISABLE, OVERFLOWS } from "./codes.js";
import type { Coefficients } from "./coefficients.js";
import { Grid } from "./grid.js";
import { Hold } from "./hold.js";
import { Reach } from "./reach.js";
import { scaleRow } from "./row-loops.js";

/**
 * From a plant as it is written, [A B E offset] about the operating point, to a step matrix in absolute units,
 * [A B E offsetOnState drift taps].
 */
export class Sampler {
  /** The plant that `setPlant` gave, and one of those that `setPlantAhead` gives. */
  readonly written: Grid;
  readonly ahead: Grid;
  private readonly coefficients: Coefficients;
  private readonly inputs: i32;
  /** The sample time in the plant's own unit, or 0 if the plant is discrete. */
  private readonly period: f64;
  /** [−state; −input; −disturbance; 1] at the operating point. */
  private readonly point: Reals;
  /** The same in the sensor matrix is outputOffset. */
  private readonly driftColumn: i32;
  /** An input acts through one column or, if its dead time ends within a sample, through an older value's too. */
  private readonly newerColumn: Integers;
  private readonly olderColumn: Integers;
  private readonly fraction: Reals;
  /** Where the model fixes the outputs at the operating point: what outputOffset + Cx comes to there. */
  private readonly outputLevel: Reals | null;
  private readonly unit: Reals;
  private readonly hold: Hold;
  private readonly reach: Reach;

  constructor(entries: Entries, coefficients: Coefficients, unit: Reals) {
    const states = coefficients.stepRows;
    const columns = entries.integer("columns");
    this.written = new Grid(states, columns, entries.reals("written"));
    this.ahead = new Grid(states, columns, entries.reals("ahead"));
    this.coefficients = coefficients;
    this.inputs = entries.integer("inputs");
    this.period = entries.real("period");
    this.point = entries.reals("point");
    this.driftColumn = entries.integer("driftColumn");
    this.newerColumn = entries.integers("newerColumn");
    this.olderColumn = entries.integers("olderColumn");
    this.fraction = entries.reals("fraction");
    this.outputLevel = entries.has("outputLevel") ? entries.reals("outputLevel") : null;
    this.unit = unit;
    this.hold = new Hold(states, columns);
    this.reach = new Reach(states);
  }

  /** Makes `written`, and the C among the sensors, the plant of every stage. */
  takePlant(): i32 {
    if (!this.sample(this.written, 0)) return OVERFLOWS;
    if (!this.reach.isStabilisable(this.hold.held, this.inputs, this.unit)) return NOT_STABILISABLE;
    const sensors = this.coefficients.sensors;
    const level = this.outputLevel;
    if (!level) return ACCEPTED;
    for (let i = 0; i < sensors.rows; i++) {
      let offset = level[i];
      for (let j = 0; j < this.written.rows; j++) offset += sensors.get(i, j) * this.point[j];
      sensors.set(i, this.driftColumn, offset);
    }
    return sensors.norm(sensors.columns) < Infinity ? ACCEPTED : OVERFLOWS;
  }

  /** Makes `ahead` the plant of one stage. */
  takeStage(stage: i32): i32 {
    const steps = this.coefficients.steps;
    const size = this.ahead.rows * steps.stride;
    // The offsets' columns are the same at every stage.
    scaleRow(steps.values, stage * size, 1, steps.values, 0, size);
    return this.sample(this.ahead, stage * this.ahead.rows) ? ACCEPTED : OVERFLOWS;
  }

  /** Leaves [A − I, B E offset] in the hold. */
  private sample(plant: Grid, top: i32): boolean {
    const steps = this.coefficients.steps;
    const held = this.hold.held;
    const states = plant.rows;
    for (let j = 0; j < this.inputs; j++) {
      if (this.fraction[j] === 0) continue;
      // The older value acts for the first part of the sample, and the newer for the rest.
      if (!this.hold.sample(plant, (1 - this.fraction[j]) * this.period)) return false;
      for (let i = 0; i < states; i++) steps.set(top + i, this.newerColumn[j], held.get(i, states + j));
    }
    if (this.period === 0) {
      held.copy(plant, 1);
      held.addToDiagonal(-1);
    } else if (!this.hold.sample(plant, this.period)) return false;
    for (let i = 0, row = top; i < states; i++, row++) {
      // With I taken from A first, an integrator's drift is exactly zero, however far away the operating point is.
      let drift: f64 = 0;
      for (let j = 0; j < plant.columns; j++) drift += held.get(i, j) * this.point[j];
      if (!(Math.abs(drift) < Infinity)) return false;
      steps.set(row, this.driftColumn, drift);
      for (let j = 0; j < states; j++) steps.set(row, j, held.get(i, j));
      steps.set(row, i, this.period === 0 ? plant.get(i, i) : held.get(i, i) + 1);
      for (let j = 0; j < this.inputs; j++) {
        const whole = held.get(i, states + j);
        if (this.fraction[j] === 0) steps.set(row, this.newerColumn[j], whole);
        else steps.set(row, this.olderColumn[j], whole - steps.get(row, this.newerColumn[j]));
      }
      for (let j = states + this.inputs; j < plant.columns - 1; j++) steps.set(row, j, held.get(i, j));
    }
    return true;
  }
}
