import type { Entries } from "./entries.js";
import type { Reals } from "./machine.js";
import { CausalMap } from "./maps.js";
import type { i32 } from "./numbers.js";
import { Panels } from "./panels.js";

export class DenseMap extends CausalMap {
  private readonly matrix: Panels;
  private readonly transposed: Panels;

  constructor(entries: Entries) {
    super();
    this.matrix = new Panels(entries.part("matrix"));
    this.transposed = new Panels(entries.part("transposed"));
  }

  forward(w: Reals, variableEnd: i32, base: Reals, v: Reals, rowEnd: i32): void {
    this.matrix.multiply(rowEnd, variableEnd, 1, w, base, v);
  }

  backward(mu: Reals, rowEnd: i32, base: Reals, w: Reals): void {
    this.transposed.multiply(this.transposed.rows, rowEnd, -1, mu, base, w);
  }
}
