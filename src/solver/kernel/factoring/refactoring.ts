import type { Entries } from "../entries.js";
import { reals, type Integers, type Reals } from "../machine.js";
import type { SweepMap } from "../maps.js";
import type { f64, i32 } from "../numbers.js";
import { Assembly, CANCELLED } from "./assembly.js";
import { Coefficients } from "./coefficients.js";
import { ACCEPTED, OVERFLOWS, UNDETERMINED } from "./codes.js";
import { Riccati } from "./riccati.js";
import { padded, squaredRow } from "./row-loops.js";
import { Script } from "./script.js";
import { SimulatedOptimum } from "./simulated-optimum.js";
import { Simulation } from "./simulation.js";
import { Spread } from "./spread.js";
import { StageWriter } from "./stage-writer.js";

/** Below this share of a variable's column, the optimum takes further passes. */
const ILL_CONDITIONED: f64 = 1e-3;
const CAREFUL_PASSES: i32 = 3;

/** Makes the solver's tables from a script and its coefficients, in time linear in the horizon. */
export class Refactoring {
  readonly script: Script;
  readonly coefficients: Coefficients;
  readonly optimum: SimulatedOptimum;
  /** Each row's sqrt(diag M), and its reciprocal. A row that no variable moves has 1 and 0, and is switched off. */
  readonly unit: Reals;
  readonly scale: Reals;
  /** After `UNDETERMINED`: which, among all of w. */
  undetermined: i32 = -1;
  /** The tables differ from those that the solver last worked with. Whoever changes the coefficients sets this. */
  isNew: boolean = true;
  private readonly F: SweepMap;
  private readonly H: SweepMap;
  private readonly V: SweepMap;
  private readonly assembly: Assembly;
  private readonly riccati: Riccati;
  private readonly spread: Spread;
  private readonly writer: StageWriter;
  private readonly stride: i32;
  /** A row [T K] for each variable, and the same for one stage of ADMM's problem. */
  private readonly policy: Reals;
  private readonly admmPolicy: Reals;
  private readonly passes: i32;
  private readonly channelCount: i32;
  private readonly channel: Integers;
  private readonly givesWay: Integers;
  private readonly give: Reals;
  /** The largest unit of each channel's rows. */
  private readonly largest: Reals;

  constructor(entries: Entries, F: SweepMap, H: SweepMap, V: SweepMap) {
    const tables = entries.part("adjustable");
    const script = new Script(tables.part("script"));
    const coefficients = new Coefficients(tables.part("coefficients"));
    const stride = padded(script.inputs + script.states);
    const policy = reals(script.variableStart[script.stages] * stride);
    const scale = reals(script.rowStart[script.stages]);
    const assembly = new Assembly(script, coefficients);
    this.script = script;
    this.coefficients = coefficients;
    this.optimum = new SimulatedOptimum(script, new Simulation(script, coefficients, policy), F, V, scale);
    this.unit = entries.reals("unit");
    this.scale = scale;
    this.F = F;
    this.H = H;
    this.V = V;
    this.assembly = assembly;
    this.riccati = new Riccati(script.inputs, script.states, script.mostResiduals + script.mostRows);
    this.spread = new Spread(script.inputs, script.states);
    this.writer = new StageWriter(script, assembly.rows);
    this.stride = stride;
    this.policy = policy;
    this.admmPolicy = reals(script.inputs * stride);
    this.passes = tables.integer("passes");
    this.channelCount = tables.integer("channelCount");
    this.channel = tables.integers("channel");
    this.givesWay = tables.integers("givesWay");
    this.give = entries.reals("give");
    this.largest = reals(tables.integer("channelCount"));
  }

  /** Makes all but H. After a refusal the tables are spoilt, until coefficients that were accepted are factored again. */
  factor(): i32 {
    const script = this.script;
    const riccati = this.riccati;
    const assembly = this.assembly;
    assembly.outdate();
    riccati.start();
    for (let stage = script.stages - 1; stage >= 0; stage--) {
      assembly.write(stage, true, false);
      const first = script.variableStart[stage];
      const undetermined = this.eliminate(stage, this.policy, first * this.stride);
      this.undetermined = first + undetermined;
      if (undetermined >= 0) return UNDETERMINED;
    }
    if (!(squaredRow(this.policy, 0, script.variableStart[script.stages] * this.stride) < Infinity)) return OVERFLOWS;
    const isCareful = this.passes > 0 && riccati.leastShare < ILL_CONDITIONED;
    this.optimum.passes = isCareful ? CAREFUL_PASSES : this.passes;
    return this.writeMaps() ? ACCEPTED : OVERFLOWS;
  }

  /** H is the F of the same problem with ½|v|²_W added to its cost. */
  factorForAdmm(W: Reals): void {
    const script = this.script;
    const assembly = this.assembly;
    this.riccati.start();
    for (let stage = script.stages - 1; stage >= 0; stage--) {
      assembly.write(stage, true, true);
      const first = script.rowStart[stage];
      const count = script.rowStart[stage + 1] - first;
      for (let i = 0; i < count; i++) {
        this.riccati.addCost(assembly.rows, assembly.limited + i, Math.sqrt(W[first + i]) * this.scale[first + i]);
      }
      this.eliminate(stage, this.admmPolicy, 0);
      this.writer.begin(stage, this.admmPolicy, 0);
      this.writer.writeNext(assembly.next, this.H, this.H);
      for (let i = 0; i < count; i++) this.writer.writeRow(this.H, i, assembly.limited + i, this.scale[first + i]);
    }
  }

  private eliminate(stage: i32, policy: Reals, to: i32): i32 {
    const assembly = this.assembly;
    for (let i = 0; i < assembly.residualCount; i++) this.riccati.addCost(assembly.rows, assembly.residuals + i, 1);
    return this.riccati.eliminate(assembly.rows, assembly.next, this.script.kindAt(stage).variables, policy, to);
  }

  /** F, V, the units and the shares of giving way. False if they overflow. */
  private writeMaps(): boolean {
    const script = this.script;
    const assembly = this.assembly;
    const writer = this.writer;
    const spread = this.spread;
    for (let i = 0; i < this.channelCount; i++) this.largest[i] = 0;
    spread.start();
    for (let stage = 0; stage < script.stages; stage++) {
      const from = script.variableStart[stage] * this.stride;
      assembly.write(stage, false, true);
      spread.enter(this.policy, from, script.kindAt(stage).variables);
      writer.begin(stage, this.policy, from);
      writer.writeNext(assembly.next, this.F, this.V);
      for (let row = script.rowStart[stage], i = 0; row < script.rowStart[stage + 1]; row++, i++) {
        if (!this.measure(row, assembly.limited + i)) return false;
        writer.writeRow(this.F, i, assembly.limited + i, this.scale[row]);
      }
      const answers = script.answerStart[stage + 1] - script.answerStart[stage];
      for (let i = 0; i < answers; i++) writer.writeRow(this.V, i, assembly.answer + i, 1);
      spread.leave(assembly.rows, assembly.next);
    }
    // A channel's violations count alike at every stage, and channels are compared by how far the inputs move them.
    for (let row = 0; row < script.rowStart[script.stages]; row++) {
      const givesWay = this.givesWay[row] !== 0 && this.scale[row] > 0;
      this.give[row] = givesWay ? this.unit[row] / this.largest[this.channel[row]] : 0;
    }
    return true;
  }

  private measure(row: i32, line: i32): boolean {
    const channel = this.channel[row];
    const norm = this.spread.norm(this.assembly.rows, line);
    const hasMoved = this.largest[channel] > 0;
    const moves = norm > (hasMoved ? 0 : CANCELLED * this.spread.size(this.assembly.rows, line));
    this.unit[row] = moves ? norm : 1;
    this.scale[row] = moves ? 1 / norm : 0;
    if (moves && norm > this.largest[channel]) this.largest[channel] = norm;
    return norm < Infinity;
  }
}
