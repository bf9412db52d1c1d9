import { InputError } from "../errors.js";
import type { Adjuster } from "../solver/adjustable/adjuster.js";
import type { PlantChange, StagePlant, WeightsChange } from "../solver/adjustable/changes.js";
import type { Dynamics } from "./dynamics.js";
import type { Observer } from "./observer.js";
import type { References } from "./references.js";
import type { Keeper } from "./saved.js";
import type { Targets } from "./targets.js";

/** Changes the weights and the plant, and has the estimator and the targets follow. A refused change changes nothing. */
export class Adjustments {
  private readonly compiled: number[];
  private isAdjusted = false;

  constructor(
    private readonly adjuster: Adjuster,
    private readonly targets: Targets | null,
    private readonly references: References,
    private readonly dynamics: Dynamics,
    private readonly observer: Observer,
  ) {
    this.compiled = adjuster.save();
  }

  setWeights(change: WeightsChange): void {
    this.adjuster.setWeights(change);
    this.followTargets();
  }

  setPlant(change: PlantChange): void {
    this.adjuster.setPlant(change);
    this.followPlant();
  }

  setPlantAhead(plants: readonly StagePlant[]): void {
    this.adjuster.setPlantAhead(plants);
    this.followPlant();
  }

  /** Weights that were never changed are not kept, so that a controller compiled with others keeps its own. */
  keep(keeper: Keeper): void {
    const kept = keeper.list("values", this.isAdjusted ? this.adjuster.save() : []);
    if (keeper.isRestoring && (kept.length > 0 || this.isAdjusted)) {
      this.adjuster.restore(kept.length > 0 ? kept : this.compiled);
      this.followTargets();
      this.isAdjusted = kept.length > 0;
    }
    this.dynamics.keep(keeper);
  }

  private followPlant(): void {
    this.followTargets();
    this.dynamics.isChanged = true;
    this.observer.followPlant();
  }

  private followTargets(): void {
    const { adjuster, targets } = this;
    if (targets && !targets.follow(adjuster)) {
      adjuster.undo();
      targets.follow(adjuster);
      throw new InputError(
        "offsetFree: with this change the inputs could not hold the outputs at a steady reference; " +
          "check the plant's steady gain, or take the weight off an output",
      );
    }
    if (targets) this.references.outputFollowsState = !targets.weighsOutputs();
    this.isAdjusted = true;
  }
}
