import { INFEASIBLE, SOLVED } from "../solver/kernel/codes.js";
import { Solver } from "../solver/solver.js";
import type { ParameterLayout, TargetTables } from "./compiled.js";
import type { ModelDescription } from "./description.js";
import { clear, copy, LinearMap } from "./linear.js";
import type { Design } from "./steady/recipe.js";
import { SteadyStage } from "./steady/stage.js";
import type { ControllerOptions } from "./types.js";

/** The steady state that achieves a reference, from [reference; disturbances; offsets; 1; conserved quantities]. */
export class Targets {
  readonly solver: Solver;
  private readonly steady: SteadyStage | null;
  private readonly ofTheta: LinearMap;
  private readonly conserved: Float64Array;

  constructor(
    readonly tables: TargetTables,
    { states, inputs }: ModelDescription,
    { kernel }: ControllerOptions,
  ) {
    this.solver = new Solver(tables.qp, { kernel });
    this.solver.theta.fill(1);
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
    // Where no steady state is within the limits, the one that breaks them least is the right target.
    return outcome === INFEASIBLE ? SOLVED : outcome;
  }
}
