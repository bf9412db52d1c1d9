import { integers, reals, type Integers, type Reals } from "./machine.js";
import type { f64, i32 } from "./numbers.js";
import type { Problem } from "./problem.js";

/** Up to this many rows, a dense problem keeps all of M, which makes a column a look-up. */
const MOST_TABULATED_ROWS: i32 = 512;

/** The rows on a limit, A, which are always independent, and a factorisation of their block M_AA of M. */
export abstract class Factor {
  size: i32 = 0;
  /** Vectors over A are in this order. */
  readonly members: Integers;
  protected readonly problem: Problem;
  private readonly tabulated: boolean;
  private readonly M: Reals;
  private readonly unit: Reals;
  private readonly w: Reals;
  private readonly v: Reals;

  constructor(problem: Problem, dense: boolean) {
    const rows = problem.rows;
    const tabulated = dense && rows <= MOST_TABULATED_ROWS;
    this.problem = problem;
    this.members = integers(rows);
    this.tabulated = tabulated;
    this.M = reals(tabulated ? rows * rows : 0);
    this.unit = reals(rows);
    this.w = reals(problem.variables);
    this.v = reals(rows);
    for (let row = 0; tabulated && row < rows; row++) {
      this.computeColumn(row, rows);
      for (let other = 0; other < rows; other++) this.M[row * rows + other] = this.v[other];
    }
  }

  /** result = M_AA⁻¹ given. */
  abstract solve(given: Reals, result: Reals): void;

  /** Adds a row whose projection on the members is p, with `pivot` the squared length of what is left of it. */
  abstract append(row: i32, p: Reals, pivot: f64): void;

  /** Adds a row unless it is close to dependent on the members; some forms only find that out in `prune`. */
  abstract admit(row: i32): boolean;

  /** After a run of `admit`, removes a row that turned out dependent and gives it, until there is none: −1. */
  abstract prune(): i32;

  abstract remove(position: i32): void;

  abstract clear(): void;

  /** Forgets the members, and all that it has worked out from F, which has changed. */
  restart(): void {
    this.clear();
  }

  /** result = M_A,row, for a row that is no member. */
  column(row: i32, result: Reals): void {
    const members = this.members;
    const size = this.size;
    let source = this.M;
    let start = row * this.problem.rows;
    if (!this.tabulated) {
      this.computeColumn(row, this.rowEnd());
      source = this.v;
      start = 0;
    }
    for (let i = 0; i < size; i++) result[i] = source[start + members[i]];
  }

  /** Whether the members leave w no freedom. One with a squared soft limit takes none away. */
  pinsEveryVariable(): boolean {
    const problem = this.problem;
    let pinned = this.size;
    if (problem.squaredRows > 0) {
      for (let i = 0; i < this.size; i++) if (problem.compliance[this.members[i]] > 0) pinned--;
    }
    return pinned >= problem.variables;
  }

  /** Whether a row must depend on the members, whatever its direction. */
  leavesNoRoomFor(row: i32): boolean {
    return this.pinsEveryVariable() && this.problem.compliance[row] === 0;
  }

  /** One past the last member. */
  rowEnd(): i32 {
    const members = this.members;
    let last = -1;
    for (let i = 0; i < this.size; i++) last = members[i] > last ? members[i] : last;
    return last + 1;
  }

  protected forget(position: i32): void {
    const members = this.members;
    const size = --this.size;
    for (let i = position; i < size; i++) members[i] = members[i + 1];
  }

  private computeColumn(row: i32, rowEnd: i32): void {
    const problem = this.problem;
    this.unit[row] = -1;
    problem.F.backward(this.unit, row + 1, problem.zeros, this.w);
    this.unit[row] = 0;
    problem.F.forward(this.w, problem.variablesBefore[row + 1], problem.zeros, this.v, rowEnd);
  }
}
