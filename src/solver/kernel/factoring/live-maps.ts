import type { Reals } from "../machine.js";
import type { CausalMap } from "../maps.js";

/** F, H and V, in a form that can be written from the stages and a policy, which has a row [T K] for each variable. */
export abstract class LiveMaps {
  readonly F: CausalMap;
  readonly H: CausalMap;
  readonly V: CausalMap;

  constructor(F: CausalMap, H: CausalMap, V: CausalMap) {
    this.F = F;
    this.H = H;
    this.V = V;
  }

  /** F and V, taking each row's unit on the way. */
  abstract write(policy: Reals): void;

  /** H, in those units. */
  abstract writeForAdmm(policy: Reals): void;
}
