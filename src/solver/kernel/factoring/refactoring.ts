import type { Entries } from "../entries.js";
import { reals, type Reals } from "../machine.js";
import type { i32 } from "../numbers.js";
import { Assembly } from "./assembly.js";
import { ACCEPTED, OVERFLOWS, UNDETERMINED } from "./codes.js";
import { Coefficients } from "./coefficients.js";
import { CAREFUL_PASSES } from "./counts.js";
import { DenseMaps } from "./dense-maps.js";
import type { LiveMaps } from "./live-maps.js";
import { Residuals } from "./residuals.js";
import { Riccati } from "./riccati.js";
import { squaredRow } from "./row-loops.js";
import { Script } from "./script.js";
import { SimulatedOptimum } from "./simulated-optimum.js";
import { Simulation } from "./simulation.js";
import { SweptMaps } from "./swept-maps.js";
import { ILL_CONDITIONED } from "./tolerances.js";
import { Units } from "./units.js";

/** Makes the solver's tables from a script and its coefficients. */
export class Refactoring {
  readonly script: Script;
  readonly coefficients: Coefficients;
  readonly units: Units;
  readonly maps: LiveMaps;
  readonly optimum: SimulatedOptimum;
  /** After `UNDETERMINED`: which, among all of w. */
  undetermined: i32 = -1;
  /** The tables differ from those that the solver last worked with. Whoever changes the coefficients sets this. */
  isNew: boolean = true;
  /** False while the tables are spoilt. */
  isSound: boolean = false;
  private readonly residuals: Residuals;
  private readonly assembly: Assembly;
  private readonly riccati: Riccati;
  /** A row [T K] for each variable, and the same for ADMM's problem. */
  private readonly policy: Reals;
  private readonly admmPolicy: Reals;
  private readonly passes: i32;

  constructor(entries: Entries) {
    const tables = entries.part("adjustable");
    const script = new Script(tables.part("script"));
    const coefficients = new Coefficients(tables.part("coefficients"));
    const residuals = new Residuals(script.kinds.length, tables.integer("residualEntries"));
    const assembly = new Assembly(script, coefficients, residuals);
    const units = new Units(entries);
    const maps: LiveMaps = tables.flag("isDense")
      ? (new DenseMaps(script, assembly, units) as LiveMaps)
      : (new SweptMaps(entries, script, assembly, units) as LiveMaps);
    const policy = reals(script.variableStart[script.stages] * assembly.rows.stride);
    this.script = script;
    this.coefficients = coefficients;
    this.units = units;
    this.maps = maps;
    this.optimum = new SimulatedOptimum(
      script,
      new Simulation(script, coefficients, residuals, policy),
      maps.F,
      maps.V,
      units.scale,
    );
    this.residuals = residuals;
    this.assembly = assembly;
    this.riccati = new Riccati(script.inputs, script.states, script.mostResiduals + script.mostRows);
    this.policy = policy;
    this.admmPolicy = reals(script.variableStart[script.stages] * assembly.rows.stride);
    this.passes = tables.integer("passes");
    this.followRoots();
  }

  /** Call after changing a weight's root or rank. */
  followRoots(): void {
    this.residuals.list(this.script, this.coefficients);
  }

  /** Makes all but H. After a refusal the tables are spoilt, until coefficients that were accepted are factored again. */
  factor(): i32 {
    const script = this.script;
    const assembly = this.assembly;
    this.isSound = false;
    assembly.outdate();
    this.riccati.start();
    for (let stage = script.stages - 1; stage >= 0; stage--) {
      assembly.write(stage, true, false);
      const undetermined = this.eliminate(stage, this.policy);
      this.undetermined = script.variableStart[stage] + undetermined;
      if (undetermined >= 0) return UNDETERMINED;
    }
    const size = squaredRow(this.policy, 0, script.variableStart[script.stages] * assembly.rows.stride);
    if (!(size < Infinity)) return OVERFLOWS;
    const isCareful = this.passes > 0 && this.riccati.leastShare < ILL_CONDITIONED;
    this.optimum.passes = isCareful ? CAREFUL_PASSES : this.passes;
    this.units.start();
    this.maps.write(this.policy);
    this.isSound = this.units.finish();
    return this.isSound ? ACCEPTED : OVERFLOWS;
  }

  /** H is the F of the same problem with ½|v|²_W added to its cost. */
  factorForAdmm(W: Reals): void {
    const script = this.script;
    const assembly = this.assembly;
    assembly.outdate();
    this.riccati.start();
    for (let stage = script.stages - 1; stage >= 0; stage--) {
      assembly.write(stage, true, true);
      for (let row = script.rowStart[stage], line = assembly.limited; row < script.rowStart[stage + 1]; row++, line++) {
        this.riccati.addCost(assembly.rows, line, 1, Math.sqrt(W[row]) * this.units.scale[row]);
      }
      this.eliminate(stage, this.admmPolicy);
    }
    this.maps.writeForAdmm(this.admmPolicy);
  }

  private eliminate(stage: i32, policy: Reals): i32 {
    const assembly = this.assembly;
    const first = this.script.variableStart[stage];
    const variables = this.script.variableStart[stage + 1] - first;
    const kindOf = this.script.kindOf;
    const count = this.residuals.count[kindOf[stage]];
    const isShared = stage >= this.coefficients.plantCount && kindOf[stage - 1] === kindOf[stage];
    if (isShared && !assembly.isCostKept && 2 * count > assembly.rows.width) {
      this.riccati.keepCost(assembly.rows, assembly.cost, count);
      assembly.isCostKept = true;
    }
    if (!assembly.isCostKept) this.riccati.addCost(assembly.rows, assembly.cost, count, 1);
    return this.riccati.eliminate(
      assembly.rows,
      assembly.next,
      variables,
      policy,
      first * assembly.rows.stride,
      assembly.isCostKept,
    );
  }
}
