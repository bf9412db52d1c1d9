// What the host calls. The files in this folder are compiled twice: by TypeScript as they stand, and by AssemblyScript
// into WebAssembly, with each file in `simd/` in the place of its namesake. So they keep to what both languages accept.
import { Engine } from "./engine.js";
import { Entries } from "./entries.js";
import { integers, reals, type Integers, type Reals } from "./machine.js";
import type { i32 } from "./numbers.js";

export function allocateIntegers(length: i32): Integers {
  return integers(length);
}

export function allocateReals(length: i32): Reals {
  return reals(length);
}

export function load(wholes: Integers, values: Reals, root: i32): Engine {
  return new Engine(new Entries(wholes, values, root));
}

export function solve(engine: Engine): i32 {
  return engine.solve();
}

export function skip(engine: Engine): void {
  engine.skip();
}

export function reset(engine: Engine): void {
  engine.reset();
}

export function followLimits(engine: Engine): void {
  engine.followLimits();
}

export function completePlan(engine: Engine): void {
  engine.plan.complete();
}

export function freeRows(engine: Engine): Reals {
  return engine.problem.v0;
}
