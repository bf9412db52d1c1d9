import { INFEASIBLE, SOLVED } from "../solver/kernel/codes.js";
import { Solver } from "../solver/solver.js";
import type { CompiledContent, ParameterLayout, TargetTables } from "./compiled.js";
import type { CurrentLimits } from "./limits.js";
import type { References } from "./references.js";
import type { ControllerOptions } from "./types.js";

/** Writes into θ what the cost aims at: the references or, when offset-free, the steady states that achieve them. */
export class Aims {
  private readonly layout: ParameterLayout;
  private readonly targets: Solver | null;
  private readonly targetTables: TargetTables | null;
  /** With preview, slot 0 is the sample at which the command arrives. */
  private readonly firstSample: number;
  private readonly everySample: boolean;

  constructor(
    { model, layout, targets }: CompiledContent,
    private readonly references: References,
    { kernel }: ControllerOptions,
  ) {
    this.layout = layout;
    this.targets = targets && new Solver(targets.qp, { kernel });
    this.targets?.theta.fill(1);
    this.targetTables = targets;
    this.firstSample = model.preview ? model.delay : 0;
    this.everySample = model.preview || targets !== null;
  }

  followLimits(limits: CurrentLimits): void {
    if (this.targets && this.targetTables) limits.writeToTargets(this.targets, this.targetTables);
  }

  reset(): void {
    this.targets?.reset();
  }

  /** Needs the disturbances and offsets in θ already. Gives `SOLVED`, or how a target failed. */
  writeTo(theta: Float64Array): number {
    const { references, targets } = this;
    if (!references.changed && !this.everySample) return SOLVED;
    references.changed = false;
    references.rewind();
    const { referenceEntries, referenceSlots, disturbances, constant } = this.layout;
    const aim = targets ? targets.answer : references.ahead;
    let outcome = SOLVED;
    for (let slot = 0, at = this.layout.references; slot < referenceSlots; slot++) {
      const moved = references.lookAhead(this.firstSample + slot);
      if (targets && (moved || slot === 0)) {
        targets.theta.set(references.ahead);
        for (let j = disturbances; j < constant; j++)
          targets.theta[references.ahead.length + j - disturbances] = theta[j];
        // Where no steady state is within the limits, the one that breaks them least is the right target.
        const ofTarget = targets.solve();
        if (ofTarget !== SOLVED && ofTarget !== INFEASIBLE) outcome = ofTarget;
      }
      for (let i = 0; i < referenceEntries.length; i++) theta[at++] = aim[referenceEntries[i]];
    }
    return outcome;
  }
}
