import { reals, type Reals } from "../machine.js";
import type { CausalMap } from "../maps.js";
import type { f64, i32 } from "../numbers.js";
import { Optimum } from "../optimum.js";
import { clear, copy, squaredNorm } from "../vectors.js";
import type { Script } from "./script.js";
import type { Simulation } from "./simulation.js";

/** The optimum with no limits, found anew in each sample, since forming G would take a sweep for every entry of θ. */
export class SimulatedOptimum extends Optimum {
  /** Rounding in the gradient grows as the square of the cost's condition, and each further pass corrects it. */
  passes: i32 = 1;
  private readonly rows: i32;
  private readonly variables: i32;
  private readonly answerLength: i32;
  private readonly simulation: Simulation;
  private readonly F: CausalMap;
  private readonly V: CausalMap;
  /** 1 / unit, or 0 for a row that is switched off. */
  private readonly scale: Reals;
  /** The w of the last simulation, and the way from there to the optimum. */
  private readonly base: Reals;
  private readonly way: Reals;
  private readonly keptAnswer: Reals;
  private readonly keptWay: Reals;

  constructor(script: Script, simulation: Simulation, F: CausalMap, V: CausalMap, scale: Reals) {
    super();
    const variables = script.variableStart[script.stages];
    this.rows = script.rowStart[script.stages];
    this.variables = variables;
    this.answerLength = script.answerStart[script.stages];
    this.simulation = simulation;
    this.F = F;
    this.V = V;
    this.scale = scale;
    this.base = reals(variables);
    this.way = reals(variables);
    this.keptAnswer = reals(script.answerStart[script.stages]);
    this.keptWay = reals(variables);
  }

  formRows(theta: Reals, v0: Reals): void {
    const simulation = this.simulation;
    const base = this.base;
    const way = this.way;
    clear(base, this.variables);
    clear(way, this.variables);
    simulation.run(theta, base);
    for (let pass = 1; pass < this.passes; pass++) {
      simulation.descend(theta, base);
      simulation.run(theta, base);
    }
    if (this.passes > 0) simulation.descend(theta, way);
    for (let row = 0; row < this.rows; row++) v0[row] = simulation.rows[row] * this.scale[row];
    this.F.forward(way, this.variables, v0, v0, this.rows);
  }

  magnitude(_theta: Reals, row: i32): f64 {
    const simulation = this.simulation;
    const squared =
      simulation.squaredResiduals() + squaredNorm(this.base, this.variables) + squaredNorm(this.way, this.variables);
    return Math.abs(simulation.rows[row]) * this.scale[row] + Math.sqrt(squared);
  }

  keep(_theta: Reals): void {
    copy(this.keptAnswer, this.simulation.answer, this.answerLength);
    copy(this.keptWay, this.way, this.variables);
  }

  formAnswer(length: i32, answer: Reals): void {
    this.V.forward(this.keptWay, this.variables, this.keptAnswer, answer, length);
  }
}
