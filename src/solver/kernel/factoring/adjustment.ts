import type { Entries } from "../entries.js";
import type { Integers } from "../machine.js";
import type { i32 } from "../numbers.js";
import {
  ACCEPTED,
  ALL_CHANGED,
  AS_GIVEN,
  AS_STAGE,
  BY_LQR,
  CULPRIT,
  INPUT,
  LAST_OUTPUT,
  LAST_STATE,
  MOVE,
  NO_LQR,
  NOT_CONVEX,
  OUTPUT,
  PLANT_CHANGED,
  PLANT_COUNT,
  STATE,
  TERMINAL,
  TERMINAL_KIND,
  TIE_BREAK,
  UNDETERMINED,
} from "./codes.js";
import type { Coefficients } from "./coefficients.js";
import { grid, Grid } from "./grid.js";
import type { Refactoring } from "./refactoring.js";
import { RootFinder } from "./root-finder.js";
import { scaleRow } from "./row-loops.js";
import { Sampler } from "./sampler.js";
import { Terminal } from "./terminal.js";

/**
 * A change of the weights or the plant: `begin`, write the new values, and `apply`. One that is refused is taken back by
 * factoring the old values again, which gives the old tables to the bit and needs no second set of them.
 */
export class Adjustment {
  /** Null for a plant that was not written as matrices. */
  readonly sampler: Sampler | null;
  private readonly refactoring: Refactoring;
  private readonly coefficients: Coefficients;
  private readonly choices: Integers;
  private readonly terminal: Terminal;
  private readonly finder: RootFinder;
  private readonly limitsOutputs: boolean;
  /** Each weight up to the tie-break, and then the rest of what a change may overwrite; and their values before it. */
  private readonly values: Grid[] = [];
  private readonly before: Grid[] = [];
  private plantCountBefore: i32 = 1;
  private terminalKindBefore: i32 = 0;
  private wasNew: boolean = true;
  private tieBreakRank: i32 = 0;

  constructor(entries: Entries, refactoring: Refactoring) {
    const coefficients = refactoring.coefficients;
    const size = coefficients.size;
    const unit = entries.reals("unit");
    const sampler = entries.has("sampler") ? new Sampler(entries.part("sampler"), coefficients, unit) : null;
    this.sampler = sampler;
    this.refactoring = refactoring;
    this.coefficients = coefficients;
    this.choices = entries.integers("choices");
    this.terminal = new Terminal(entries.part("terminal"), coefficients, size[TERMINAL], size[INPUT], unit);
    this.finder = new RootFinder(coefficients.roots.columns);
    this.limitsOutputs = entries.flag("limitsOutputs");
    for (let weight = 0; weight <= TIE_BREAK; weight++) {
      this.values.push(new Grid(size[weight], size[weight], entries.item("weights", weight).reals("values")));
    }
    if (sampler) this.values.push(sampler.written);
    this.values.push(coefficients.sensors);
    this.values.push(coefficients.steps);
    for (let i = 0; i < this.values.length; i++) this.before.push(grid(this.values[i].rows, this.values[i].columns));
    this.tieBreakRank = this.findRoot(TIE_BREAK, this.values[TIE_BREAK]);
  }

  begin(): void {
    this.plantCountBefore = this.choices[PLANT_COUNT];
    this.terminalKindBefore = this.choices[TERMINAL_KIND];
    this.wasNew = this.refactoring.isNew;
    this.transfer(this.before, this.values);
  }

  apply(changed: i32): i32 {
    const outcome = this.follow(changed);
    if (outcome === ACCEPTED) this.refactoring.isNew = true;
    return outcome;
  }

  /** Goes back to the values at `begin`. */
  undo(): void {
    this.choices[PLANT_COUNT] = this.plantCountBefore;
    this.choices[TERMINAL_KIND] = this.terminalKindBefore;
    this.transfer(this.values, this.before);
    this.follow(ALL_CHANGED);
    this.refactoring.isNew = this.wasNew;
  }

  private transfer(to: Grid[], from: Grid[]): void {
    for (let i = 0; i < to.length; i++) {
      const rows = i === to.length - 1 ? this.plantCountBefore * this.coefficients.stepRows : to[i].rows;
      scaleRow(to[i].values, 0, 1, from[i].values, 0, rows * to[i].stride);
    }
  }

  private follow(changed: i32): i32 {
    const coefficients = this.coefficients;
    const rank = coefficients.rank;
    const values = this.values;
    const kind = this.choices[TERMINAL_KIND];
    coefficients.plantCount = this.choices[PLANT_COUNT];
    for (let weight = 0; weight <= (kind === AS_GIVEN ? TERMINAL : MOVE); weight++) {
      if ((changed & (1 << weight)) === 0) continue;
      rank[weight] = this.findRoot(weight, values[weight]);
      if (this.finder.isConvex) continue;
      this.choices[CULPRIT] = weight;
      return NOT_CONVEX;
    }
    if (kind === BY_LQR && changed !== 1 << MOVE) {
      if (!this.terminal.solve(values[STATE], values[OUTPUT], values[INPUT])) return NO_LQR;
      rank[TERMINAL] = this.findRoot(TERMINAL, this.terminal.lqr.P);
    }
    if (kind === AS_STAGE) rank[TERMINAL] = 0;
    rank[LAST_STATE] = kind === AS_STAGE ? rank[STATE] : 0;
    rank[LAST_OUTPUT] = kind === AS_STAGE ? rank[OUTPUT] : 0;
    coefficients.usesSensors = this.limitsOutputs || rank[OUTPUT] > 0;
    return this.factor(changed !== PLANT_CHANGED || kind === BY_LQR);
  }

  /** Prices with no weight make a linear program, so a faint weight is added where the others leave an input free. */
  private factor(hasNewRoots: boolean): i32 {
    const refactoring = this.refactoring;
    this.coefficients.rank[TIE_BREAK] = 0;
    if (hasNewRoots || this.tieBreakRank > 0) refactoring.followRoots();
    let outcome = refactoring.factor();
    if (outcome === UNDETERMINED && this.tieBreakRank > 0) {
      this.coefficients.rank[TIE_BREAK] = this.tieBreakRank;
      refactoring.followRoots();
      outcome = refactoring.factor();
    }
    if (outcome === UNDETERMINED) this.choices[CULPRIT] = refactoring.undetermined;
    return outcome;
  }

  private findRoot(weight: i32, matrix: Grid): i32 {
    return this.finder.find(matrix, this.coefficients.roots, this.coefficients.top[weight]);
  }
}
