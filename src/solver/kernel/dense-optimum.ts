import type { Entries } from "./entries.js";
import { reals, type Reals } from "./machine.js";
import type { f64, i32 } from "./numbers.js";
import { Optimum } from "./optimum.js";
import { Panels } from "./panels.js";
import { copy } from "./vectors.js";

export class DenseOptimum extends Optimum {
  readonly G: Panels;
  readonly U: Panels;
  private readonly kept: Reals;
  private readonly zeros: Reals;

  constructor(entries: Entries) {
    super();
    const G = new Panels(entries.part("G"));
    const U = new Panels(entries.part("U"));
    this.G = G;
    this.U = U;
    this.kept = reals(U.columns);
    this.zeros = reals(G.rows > U.rows ? G.rows : U.rows);
  }

  formRows(theta: Reals, v0: Reals): void {
    this.G.multiply(this.G.rows, this.G.columns, 1, theta, this.zeros, v0);
  }

  magnitude(theta: Reals, row: i32): f64 {
    let sum: f64 = 0;
    for (let j = 0; j < this.G.columns; j++) sum += Math.abs(this.G.entry(row, j) * theta[j]);
    return sum;
  }

  keep(theta: Reals): void {
    copy(this.kept, theta, this.U.columns);
  }

  formAnswer(length: i32, answer: Reals): void {
    this.U.multiply(length, this.U.columns, 1, this.kept, this.zeros, answer);
  }
}
