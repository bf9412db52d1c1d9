import { integersFrom, realsFrom, type Integers, type Reals } from "./machine.js";
import type { f64, i32 } from "./numbers.js";

/** The number under which a name is filed. */
export function keyOf(name: string): i32 {
  let key = 0;
  for (let i = 0; i < name.length; i++) key = ((key << 5) - key + name.charCodeAt(i)) | 0;
  return key;
}

/**
 * An object that the host's `Image` laid out, read by name while the kernel is set up. Arrays are used where they lie.
 * In `wholes`, an object is its count of entries and then a key and a place for each; a list is its places alone.
 */
export class Entries {
  private readonly wholes: Integers;
  private readonly values: Reals;
  private readonly start: i32;

  constructor(wholes: Integers, values: Reals, start: i32) {
    this.wholes = wholes;
    this.values = values;
    this.start = start;
  }

  has(name: string): boolean {
    return this.find(name) >= 0;
  }

  /** Whether the entry is this text. */
  is(name: string, text: string): boolean {
    return this.place(name) === keyOf(text);
  }

  real(name: string): f64 {
    return this.values[this.place(name)];
  }

  integer(name: string): i32 {
    return this.real(name) as i32;
  }

  flag(name: string): boolean {
    return this.real(name) !== 0;
  }

  reals(name: string): Reals {
    return realsFrom(this.values, this.place(name));
  }

  integers(name: string): Integers {
    return integersFrom(this.wholes, this.place(name));
  }

  part(name: string): Entries {
    return new Entries(this.wholes, this.values, this.place(name));
  }

  /** One object of a list. */
  item(name: string, index: i32): Entries {
    return new Entries(this.wholes, this.values, this.wholes[this.place(name) + index]);
  }

  private place(name: string): i32 {
    const at = this.find(name);
    if (at < 0) throw new Error("the kernel was given no entry named " + name);
    return this.wholes[at + 1];
  }

  private find(name: string): i32 {
    const key = keyOf(name);
    const end = this.start + 2 * this.wholes[this.start];
    for (let at = this.start + 1; at < end; at += 2) if (this.wholes[at] === key) return at;
    return -1;
  }
}
