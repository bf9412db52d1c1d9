import { integers, reals, type Integers, type Reals } from "../machine.js";
import type { i32 } from "../numbers.js";
import type { Coefficients } from "./coefficients.js";
import type { Script } from "./script.js";

/** The residuals of each kind of stage under the weights in force. Each entry adds share·(plus − minus) to one of them. */
export class Residuals {
  /** How many each kind has, and where its entries start. */
  readonly count: Integers;
  readonly start: Integers;
  readonly residual: Integers;
  readonly plus: Integers;
  readonly minus: Integers;
  readonly share: Reals;

  constructor(kinds: i32, mostEntries: i32) {
    this.count = integers(kinds);
    this.start = integers(kinds + 1);
    this.residual = integers(mostEntries);
    this.plus = integers(mostEntries);
    this.minus = integers(mostEntries);
    this.share = reals(mostEntries);
  }

  list(script: Script, coefficients: Coefficients): void {
    const roots = coefficients.roots;
    let entry = 0;
    for (let index = 0; index < script.kinds.length; index++) {
      const kind = script.kinds[index];
      let residual = 0;
      for (let term = 0, first = 0; term < kind.termCount; term++) {
        const weight = kind.termWeight[term];
        for (let i = 0; i < coefficients.rank[weight]; i++, residual++) {
          for (let j = 0; j < coefficients.size[weight]; j++) {
            const share = roots.get(coefficients.top[weight] + i, j);
            if (share === 0) continue;
            this.residual[entry] = residual;
            this.plus[entry] = kind.plus[first + j];
            this.minus[entry] = kind.minus[first + j];
            this.share[entry++] = share;
          }
        }
        first += coefficients.size[weight];
      }
      this.count[index] = residual;
      this.start[index + 1] = entry;
    }
  }
}
