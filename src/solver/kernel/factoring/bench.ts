// What `compile` calls to factor a problem. The host hands over one stage at a time, so a long horizon needs no room here.
import { reals, type Reals } from "../machine.js";
import type { i32 } from "../numbers.js";
import { Lqr } from "./lqr.js";
import { Riccati } from "./riccati.js";
import { padded } from "./row-loops.js";
import { Rows } from "./rows.js";
import { Spread } from "./spread.js";

class Bench {
  readonly states: i32;
  /** The next z, and then the stage's other rows, each with a number: its weight going in, or its norm coming out. */
  readonly rows: Rows;
  readonly numbers: Reals;
  readonly policy: Reals;
  readonly riccati: Riccati;
  readonly spread: Spread;

  constructor(inputs: i32, states: i32, mostRows: i32) {
    this.states = states;
    this.rows = new Rows(states + mostRows, inputs + states);
    this.numbers = reals(states + mostRows);
    this.policy = reals(inputs * padded(inputs + states));
    this.riccati = new Riccati(inputs, states, mostRows);
    this.spread = new Spread(inputs, states, mostRows, 0);
  }
}

export function openBench(inputs: i32, states: i32, mostRows: i32): Bench {
  const bench = new Bench(inputs, states, mostRows);
  bench.riccati.start();
  return bench;
}

export function benchRows(bench: Bench): Reals {
  return bench.rows.values;
}

export function benchNumbers(bench: Bench): Reals {
  return bench.numbers;
}

export function benchPolicy(bench: Bench): Reals {
  return bench.policy;
}

export function takeRows(bench: Bench, top: i32, count: i32): void {
  bench.rows.findSpans(top, count);
}

/** Rows with no weight are passed over. Gives an undetermined variable, or −1. */
export function factorStage(bench: Bench, variables: i32, rowEnd: i32): i32 {
  for (let row = bench.states; row < rowEnd; row++) {
    if (bench.numbers[row] !== 0) bench.riccati.addCost(bench.rows, row, 1, bench.numbers[row]);
  }
  return bench.riccati.eliminate(bench.rows, 0, variables, bench.policy, 0, false);
}

export function measureStage(bench: Bench, variables: i32, rowEnd: i32): void {
  const spread = bench.spread;
  spread.enter(bench.policy, 0, variables);
  const results = spread.formNext(bench.rows, 0, rowEnd - bench.states);
  for (let row = bench.states; row < rowEnd; row++) bench.numbers[row] = spread.norm(results, row - bench.states);
  spread.leave();
}

export function openLqr(states: i32, inputs: i32): Lqr {
  return new Lqr(states, inputs);
}

/** A, B, Q, R and P, in that order. */
export function lqrMatrix(lqr: Lqr, which: i32): Reals {
  return (which === 0 ? lqr.A : which === 1 ? lqr.B : which === 2 ? lqr.Q : which === 3 ? lqr.R : lqr.P).values;
}

export function solveLqr(lqr: Lqr, unit: Reals): boolean {
  return lqr.solve(unit) < Infinity;
}
