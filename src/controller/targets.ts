import { INFEASIBLE, SOLVED } from "../solver/kernel/codes.js";
import { Solver } from "../solver/solver.js";
import type { ParameterLayout, TargetTables } from "./compiled.js";
import type { ModelDescription } from "./description.js";
import { clear, copy, LinearMap } from "./linear.js";
import type { Design } from "./steady/recipe.js";
import { SteadyStage } from "./steady/stage.js";
import type { ControllerOptions } from "./types.js";

/**
 * The steady state that achieves a reference, from [reference; disturbances; offsets; 1; conserved quantities]. The answer
 * is [x; y; u]. To hold ground it goes on with the shift in [x; y] that would reach the reference, and then, for each
 * residual of the tracking, its value at the target and how much the present state adds to that.
 */
export class Targets {
  readonly solver: Solver;
  private readonly steady: SteadyStage | null;
  private readonly ofTheta: LinearMap;
  private readonly conserved: Float64Array;
  private readonly inputs: number;

  constructor(
    readonly tables: TargetTables,
    { states, inputs }: ModelDescription,
    { kernel }: ControllerOptions,
  ) {
    this.solver = new Solver(tables.qp, { kernel });
    this.solver.theta.fill(1);
    this.inputs = inputs.length;
    this.steady = tables.recipe ? new SteadyStage(states.length, inputs.length, tables.recipe) : null;
    this.ofTheta = new LinearMap(tables.conserved);
    this.conserved = this.solver.theta.subarray(this.solver.theta.length - this.ofTheta.rows);
  }

  /** Works the problem out again for a changed plant or weights. False if the inputs cannot then hold the outputs. */
  follow(design: Design): boolean {
    const { steady, solver } = this;
    return (
      steady !== null && solver.stageMatrix !== null && steady.fill(design, solver.stageMatrix) && solver.refactor()
    );
  }

  weighsOutputs(): boolean {
    return this.steady?.preferences.weighsOutputs ?? false;
  }

  /** Takes from the plan's θ what is the same for every slot. */
  begin(theta: Float64Array, { disturbances, constant }: ParameterLayout, references: number): void {
    const { conserved, solver } = this;
    for (let j = disturbances; j < constant; j++) solver.theta[references + j - disturbances] = theta[j];
    clear(conserved);
    this.ofTheta.addTo(conserved, theta);
  }

  solve(reference: Float64Array, disturbance: Float64Array): number {
    copy(this.solver.theta, reference);
    copy(this.solver.theta, disturbance, reference.length);
    const outcome = this.solver.solve();
    if (this.solver.answer.length > reference.length) this.holdGround(reference.length);
    // Where no steady state is within the limits, the one that breaks them least is the right target.
    return outcome === INFEASIBLE ? SOLVED : outcome;
  }

  /**
   * A plant that is nearer its reference than any steady state within the limits must not be driven away on purpose, so
   * the aim moves towards the reference as far as the plant now is. At rest it is never nearer, and the aim is the target.
   */
  private holdGround(references: number): void {
    const { answer } = this.solver;
    const shifts = references - this.inputs;
    let missed = 0;
    let ahead = 0;
    for (let at = references + shifts; at < answer.length; at += 2) {
      missed += answer[at] * answer[at];
      ahead -= answer[at] * answer[at + 1];
    }
    if (!(ahead > 0)) return;
    const share = ahead < missed ? ahead / missed : 1;
    for (let i = 0; i < shifts; i++) answer[i] += share * answer[references + i];
  }
}
