import { FROZEN_CHECKS, FROZEN_PERIOD } from "./constants.js";
import type { Dynamics } from "./dynamics.js";
import type { Drives } from "./filter.js";
import { copy } from "./linear.js";
import type { Keeper } from "./saved.js";
import type { FrozenTables } from "./sensor-tables.js";

const NO_OFFSETS = new Float64Array(0);

/**
 * All the watch that a model with no estimator keeps, since it makes no prediction: now and then, it looks for measured
 * states that stand exactly still while the model expects them to go far.
 */
export class FrozenStates {
  readonly isFrozen: Uint8Array;
  /** Each state at the last look, for how many looks it has stood, and how far it should have moved meanwhile. */
  private readonly seen: Float64Array;
  private readonly looks: Int32Array;
  private readonly expectedMove: Float64Array;
  private readonly next: Float64Array;
  private readonly leastMove: Float64Array;
  private readonly leastRate: Float64Array;
  private untilLook = FROZEN_PERIOD;

  constructor(
    { leastMove, leastRate }: FrozenTables,
    private readonly dynamics: Dynamics,
  ) {
    this.leastMove = Float64Array.from(leastMove);
    this.leastRate = Float64Array.from(leastRate);
    this.isFrozen = new Uint8Array(leastMove.length);
    this.seen = new Float64Array(leastMove.length);
    this.looks = new Int32Array(leastMove.length);
    this.expectedMove = new Float64Array(leastMove.length);
    this.next = new Float64Array(leastMove.length);
  }

  reset(): void {
    this.seen.fill(NaN);
    this.isFrozen.fill(0);
    this.untilLook = FROZEN_PERIOD;
  }

  /** Counts a sample with every reading. */
  isDue(): boolean {
    return --this.untilLook === 0;
  }

  /** Says whether any state is frozen. */
  look(state: Float64Array, u: Float64Array, { disturbance, past }: Drives): boolean {
    const { seen, looks, expectedMove, next, isFrozen } = this;
    this.untilLook = FROZEN_PERIOD;
    let isAnyStanding = false;
    for (let i = 0; i < state.length; i++) {
      looks[i] = state[i] === seen[i] ? Math.min(looks[i] + 1, FROZEN_CHECKS) : 0;
      seen[i] = state[i];
      if (looks[i] > 0) isAnyStanding = true;
      else expectedMove[i] = isFrozen[i] = 0;
    }
    if (!isAnyStanding) return false;
    copy(next, state);
    this.dynamics.advance(0, next, u, disturbance, NO_OFFSETS, past);
    let isAnyFrozen = false;
    for (let i = 0; i < state.length; i++) {
      if (looks[i] === 0) continue;
      const rate = next[i] - state[i];
      expectedMove[i] = Math.abs(rate) > this.leastRate[i] ? expectedMove[i] + FROZEN_PERIOD * rate : 0;
      isFrozen[i] = looks[i] === FROZEN_CHECKS && Math.abs(expectedMove[i]) > this.leastMove[i] ? 1 : 0;
      if (isFrozen[i]) isAnyFrozen = true;
    }
    return isAnyFrozen;
  }

  keep(keeper: Keeper): void {
    const { isFrozen, seen, looks, expectedMove } = this;
    keeper.arrays({ isFrozen, seen, looks, expectedMove });
    [this.untilLook] = keeper.list("untilLook", [this.untilLook]);
  }
}
