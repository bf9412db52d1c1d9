import { Factor } from "./factor.js";
import { integers, reals, type Integers, type Reals } from "./machine.js";
import type { f64, i32 } from "./numbers.js";
import type { Problem } from "./problem.js";
import type { SweepMap } from "./sweep-map.js";
import { LEAST_FILTER_PIVOT, TINY_PIVOT, TINY_SQUARE } from "./tolerances.js";

const ABSENT: i32 = 0;
const MEMBER: i32 = 1;
const GUESSED: i32 = 2;

/**
 * M_AA in time and memory linear in the horizon. If w were white noise, M would be the covariance of the rows, so its
 * Cholesky factor in stage order is a square-root Kalman filter that measures each member exactly. A solve is that
 * filter's pass forwards and its smoother's pass back. Stages before a change keep their factors.
 */
export class FilterFactor extends Factor {
  private readonly map: SweepMap;
  /** What each member adds to its diagonal of M. */
  private readonly noise: Reals;
  /** The most entries in ξ = [z; w], which is the stride of the matrices below. */
  private readonly width: i32;
  private readonly stageOf: Integers;
  private readonly standing: Integers;
  /** For each stage, the square root of z's covariance before its rows are measured. */
  private readonly roots: Reals;
  private readonly gains: Reals;
  private readonly pivots: Reals;
  private readonly root: Reals;
  private readonly advanced: Reals;
  private readonly byRow: Reals;
  private readonly xi: Reals;
  private readonly next: Reals;
  private readonly zeros: Reals;
  private factoredStages: i32 = 0;

  constructor(problem: Problem, map: SweepMap, noise: Reals) {
    super(problem, false);
    let width = 0;
    for (let k = 0; k < map.stageCount; k++) if (map.matrices[k].columns > width) width = map.matrices[k].columns;
    this.map = map;
    this.noise = noise;
    this.width = width;
    this.stageOf = integers(problem.rows);
    this.standing = integers(problem.rows);
    this.roots = reals((map.stageCount + 1) * map.states * map.states);
    this.gains = reals(problem.rows * width);
    this.pivots = reals(problem.rows);
    this.root = reals(width * width);
    this.advanced = reals(width * width);
    this.byRow = reals(problem.rows);
    this.xi = reals(map.width);
    this.next = reals(map.width);
    this.zeros = reals(map.width);
    for (let k = 0; k < map.stageCount; k++) {
      for (let row = map.rowStart[k]; row < map.rowStart[k + 1]; row++) this.stageOf[row] = k;
    }
  }

  solve(given: Reals, result: Reals): void {
    if (this.size === 0) return;
    this.prune();
    const stages = this.stagesInUse();
    for (let i = 0; i < this.size; i++) this.byRow[this.members[i]] = given[i];
    this.filter(stages);
    this.smooth(stages);
    for (let i = 0; i < this.size; i++) result[i] = this.byRow[this.members[i]];
  }

  append(row: i32, _p: Reals, _pivot: f64): void {
    this.members[this.size++] = row;
    this.setStanding(row, MEMBER);
  }

  admit(row: i32): boolean {
    this.members[this.size++] = row;
    this.setStanding(row, GUESSED);
    return true;
  }

  prune(): i32 {
    for (const stages = this.stagesInUse(); this.factoredStages < stages; this.factoredStages++) {
      const refused = this.factorStage(this.factoredStages);
      if (refused < 0) continue;
      let position = 0;
      while (this.members[position] !== refused) position++;
      this.remove(position);
      return refused;
    }
    return -1;
  }

  remove(position: i32): void {
    this.setStanding(this.members[position], ABSENT);
    this.forget(position);
  }

  clear(): void {
    while (this.size > 0) this.remove(this.size - 1);
  }

  override restart(): void {
    this.clear();
    this.factoredStages = 0;
  }

  private setStanding(row: i32, standing: i32): void {
    this.standing[row] = standing;
    if (this.stageOf[row] < this.factoredStages) this.factoredStages = this.stageOf[row];
  }

  private stagesInUse(): i32 {
    return this.size === 0 ? 0 : this.stageOf[this.rowEnd() - 1] + 1;
  }

  /** Measures a stage's members and moves the covariance on. Gives a guessed row that proves dependent, or −1. */
  private factorStage(k: i32): i32 {
    const states = this.map.states;
    const width = this.width;
    const size = this.map.matrices[k].columns;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        const fresh: f64 = i === j ? 1 : 0;
        this.root[i * width + j] = i < states && j < states ? this.roots[(k * states + i) * states + j] : fresh;
      }
    }
    for (let row = this.map.rowStart[k]; row < this.map.rowStart[k + 1]; row++) {
      if (this.standing[row] !== ABSENT && !this.measure(k, row, size)) return row;
    }
    for (let i = 0; i < states; i++) this.timesRoot(k, i, size, this.advanced, i * width);
    this.triangulate(k + 1, size);
    return -1;
  }

  /** One row of the stage's matrix times the root. */
  private timesRoot(k: i32, line: i32, size: i32, result: Reals, start: i32): void {
    const root = this.root;
    const matrix = this.map.matrices[k];
    for (let j = 0; j < size; j++) result[start + j] = 0;
    for (let i = 0; i < size; i++) {
      const entry = matrix.entry(line, i);
      for (let j = 0, at = i * this.width; j < size; j++) result[start + j] += entry * root[at + j];
    }
  }

  private measure(k: i32, row: i32, size: i32): boolean {
    const f = this.next;
    const root = this.root;
    this.timesRoot(k, this.map.states + row - this.map.rowStart[k], size, f, 0);
    const noise = this.noise[row];
    let pivot = noise;
    for (let j = 0; j < size; j++) pivot += f[j] * f[j];
    if (this.standing[row] === GUESSED && !(pivot > LEAST_FILTER_PIVOT)) return false;
    this.standing[row] = MEMBER;
    pivot = Math.max(pivot, TINY_PIVOT);
    this.pivots[row] = pivot;
    // Potter's update, for a measurement whose noise has that variance.
    const share: f64 = noise > 0 ? 1 / (1 + Math.sqrt(noise / pivot)) : 1;
    for (let i = 0, at = 0; i < size; i++, at += this.width) {
      let gain: f64 = 0;
      for (let j = 0; j < size; j++) gain += root[at + j] * f[j];
      gain /= pivot;
      this.gains[row * this.width + i] = gain;
      gain *= share;
      for (let j = 0; j < size; j++) root[at + j] -= gain * f[j];
    }
    return true;
  }

  /** Modified Gram-Schmidt on the advanced root's rows leaves a square, triangular root for stage k. */
  private triangulate(k: i32, size: i32): void {
    const states = this.map.states;
    const rows = this.advanced;
    for (let i = 0; i < states; i++) {
      const own = i * this.width;
      let squared: f64 = 0;
      for (let j = 0; j < size; j++) squared += rows[own + j] * rows[own + j];
      const length = Math.sqrt(squared);
      const inverse: f64 = squared > TINY_SQUARE ? 1 / length : 0;
      this.roots[(k * states + i) * states + i] = length;
      for (let below = i + 1; below < states; below++) {
        const other = below * this.width;
        let share: f64 = 0;
        for (let j = 0; j < size; j++) share += rows[other + j] * rows[own + j];
        share *= inverse;
        this.roots[(k * states + below) * states + i] = share;
        for (let j = 0; j < size; j++) rows[other + j] -= share * inverse * rows[own + j];
      }
    }
  }

  /** Replaces each member's value by its innovation over its pivot. */
  private filter(stages: i32): void {
    const map = this.map;
    const xi = this.xi;
    for (let k = 0; k < stages; k++) {
      const matrix = map.matrices[k];
      const size = matrix.columns;
      for (let i = 0; i < size; i++) xi[i] = k > 0 && i < map.states ? this.next[i] : 0;
      for (let row = map.rowStart[k], line = map.states; row < map.rowStart[k + 1]; row++, line++) {
        if (this.standing[row] === ABSENT) continue;
        let innovation = this.byRow[row];
        for (let i = 0; i < size; i++) innovation -= matrix.entry(line, i) * xi[i];
        for (let i = 0, at = row * this.width; i < size; i++) xi[i] += this.gains[at + i] * innovation;
        this.byRow[row] = innovation / this.pivots[row];
      }
      matrix.multiply(map.states, size, 1, xi, this.zeros, this.next);
    }
  }

  /** The transpose of `filter`'s recursion, which turns its results into multipliers. */
  private smooth(stages: i32): void {
    const map = this.map;
    const xi = this.xi;
    for (let k = stages - 1; k >= 0; k--) {
      const matrix = map.matrices[k];
      const size = matrix.columns;
      for (let i = 0; i < map.states; i++) this.next[i] = k < stages - 1 ? xi[i] : 0;
      map.transposed[k].multiply(size, map.states, 1, this.next, this.zeros, xi);
      for (let row = map.rowStart[k + 1] - 1, line = matrix.rows - 1; line >= map.states; row--, line--) {
        if (this.standing[row] === ABSENT) continue;
        let multiplier = this.byRow[row];
        for (let i = 0, at = row * this.width; i < size; i++) multiplier -= this.gains[at + i] * xi[i];
        for (let i = 0; i < size; i++) xi[i] += matrix.entry(line, i) * multiplier;
        this.byRow[row] = multiplier;
      }
    }
  }
}
