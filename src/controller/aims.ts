import { SOLVED } from "../solver/kernel/codes.js";
import type { CompiledContent, ParameterLayout } from "./compiled.js";
import type { CurrentLimits } from "./limits.js";
import type { Schedule } from "./schedule.js";
import { Targets } from "./targets.js";
import type { ControllerOptions } from "./types.js";

/** Writes into θ what the cost aims at: the references or, when offset-free, the steady states that achieve them. */
export class Aims {
  private readonly layout: ParameterLayout;
  readonly targets: Targets | null;
  /** Whether the targets' rows have other limits than those at which the command arrives. */
  private hasStaleLimits = true;
  /** Whether more than the references can differ from slot to slot. */
  private readonly seesMore: boolean;

  constructor(
    { model, layout, targets }: CompiledContent,
    private readonly references: Schedule,
    private readonly disturbances: Schedule,
    private readonly limits: CurrentLimits,
    options: ControllerOptions,
  ) {
    this.layout = layout;
    this.seesMore = disturbances.isForeseen || limits.schedule.isForeseen;
    this.targets = targets && new Targets(targets, model, options);
  }

  followLimits(): void {
    this.hasStaleLimits = true;
  }

  reset(): void {
    this.targets?.solver.reset();
  }

  /** Needs the rest of θ written already. Gives `SOLVED`, or how a target failed. */
  writeTo(theta: Float64Array): number {
    const { references, targets, seesMore } = this;
    if (!references.hasChanged && !targets) return SOLVED;
    references.hasChanged = false;
    references.rewind();
    targets?.begin(theta, this.layout, references.ahead.length);
    if (targets && seesMore) {
      this.disturbances.rewind();
      this.limits.rewind();
    }
    const { referenceEntries, referenceSlots } = this.layout;
    const aim = targets ? targets.solver.answer : references.ahead;
    let outcome = SOLVED;
    for (let slot = 0, at = this.layout.references; slot < referenceSlots; slot++) {
      const hasMoved = references.lookAhead(slot);
      const ofTarget =
        targets && (slot === 0 || hasMoved || seesMore) ? this.aimAtTarget(targets, slot, hasMoved) : SOLVED;
      if (ofTarget !== SOLVED) outcome = ofTarget;
      for (let i = 0; i < referenceEntries.length; i++) theta[at++] = aim[referenceEntries[i]];
    }
    return outcome;
  }

  /** A slot's target has that step's disturbances and limits, or the cost would pull against the forecast. */
  private aimAtTarget(targets: Targets, slot: number, hasReferenceMoved: boolean): number {
    const { disturbances, limits } = this;
    const hasDisturbanceMoved = disturbances.lookAhead(slot);
    const haveLimitsMoved = limits.lookAhead(slot);
    if (haveLimitsMoved || (slot === 0 && this.hasStaleLimits)) {
      limits.writeToTargets(targets.solver, targets.tables);
      this.hasStaleLimits = slot > 0;
    }
    const isNew = slot === 0 || hasReferenceMoved || hasDisturbanceMoved || haveLimitsMoved;
    return isNew ? targets.solve(this.references.ahead, disturbances.ahead) : SOLVED;
  }
}
