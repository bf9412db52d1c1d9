import { integersFrom, realsFrom, type Integers, type Reals } from "./machine.js";
import type { f64, i32 } from "./numbers.js";

/** Reads back what the host's `TapeWriter` laid out, in the same order. Arrays are used where they lie. */
export class Tape {
  private readonly wholes: Integers;
  private readonly values: Reals;
  private nextWhole: i32 = 0;

  constructor(wholes: Integers, values: Reals) {
    this.wholes = wholes;
    this.values = values;
  }

  integer(): i32 {
    return this.wholes[this.nextWhole++];
  }

  flag(): boolean {
    return this.integer() !== 0;
  }

  integers(): Integers {
    const length = this.integer();
    const array = integersFrom(this.wholes, this.nextWhole);
    this.nextWhole += length;
    return array;
  }

  real(): f64 {
    return this.values[this.integer()];
  }

  reals(): Reals {
    return realsFrom(this.values, this.integer());
  }
}
