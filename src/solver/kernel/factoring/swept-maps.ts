import type { Entries } from "../entries.js";
import { reals, type Reals } from "../machine.js";
import type { i32 } from "../numbers.js";
import { SweepMap } from "../sweep-map.js";
import type { Assembly } from "./assembly.js";
import { LiveMaps } from "./live-maps.js";
import { addRow, scaleRow } from "./row-loops.js";
import type { Script } from "./script.js";
import { Spread } from "./spread.js";
import type { Units } from "./units.js";

/** A matrix for each stage, so that all is linear in the horizon. */
export class SweptMaps extends LiveMaps {
  private readonly script: Script;
  private readonly assembly: Assembly;
  private readonly units: Units;
  private readonly spread: Spread;
  /** The next z and then a stage's results, over [w; z]. */
  private readonly closed: Reals;

  constructor(entries: Entries, script: Script, assembly: Assembly, units: Units) {
    super(new SweepMap(entries.part("F")), new SweepMap(entries.part("H")), new SweepMap(entries.part("V")));
    this.script = script;
    this.assembly = assembly;
    this.units = units;
    this.spread = new Spread(script.inputs, script.states, script.mostRows, 0);
    this.closed = reals((script.states + script.mostRows + script.mostAnswers) * assembly.rows.stride);
  }

  write(policy: Reals): void {
    const script = this.script;
    const assembly = this.assembly;
    const rows = assembly.rows;
    const spread = this.spread;
    spread.start();
    for (let stage = 0; stage < script.stages; stage++) {
      const variable = script.variableStart[stage];
      assembly.write(stage, false, true);
      spread.enter(policy, variable * rows.stride, script.variableStart[stage + 1] - variable);
      const first = script.rowStart[stage];
      const count = script.rowStart[stage + 1] - first;
      const results = spread.formNext(rows, assembly.next, count);
      for (let i = 0; i < count; i++)
        this.units.take(first + i, spread.norm(results, i), spread, rows, assembly.limited + i);
      spread.leave();
      this.writeRows(stage, policy, this.F as SweepMap);
      this.close(
        stage,
        policy,
        script.states,
        assembly.answer,
        script.answerStart[stage + 1] - script.answerStart[stage],
      );
      // Nothing multiplies by V's transpose.
      (this.V as SweepMap).matrices[stage].overwrite(this.closed, rows.stride, script.inputs, script.states);
    }
  }

  writeForAdmm(policy: Reals): void {
    for (let stage = 0; stage < this.script.stages; stage++) {
      this.assembly.write(stage, false, true);
      this.writeRows(stage, policy, this.H as SweepMap);
    }
  }

  private writeRows(stage: i32, policy: Reals, map: SweepMap): void {
    const script = this.script;
    const closed = this.closed;
    const stride = this.assembly.rows.stride;
    const first = script.rowStart[stage];
    const count = script.rowStart[stage + 1] - first;
    // The limited rows follow the next z in the assembly.
    this.close(stage, policy, 0, this.assembly.next, script.states + count);
    for (let i = 0, at = script.states * stride; i < count; i++, at += stride) {
      scaleRow(closed, at, this.units.scale[first + i], closed, at, stride);
    }
    map.matrices[stage].overwrite(closed, stride, script.inputs, script.states);
    map.transposed[stage].overwriteTransposed(closed, stride, script.inputs, script.states);
  }

  /** Rewrites some of the assembly's rows under the stage's policy. */
  private close(stage: i32, policy: Reals, to: i32, top: i32, count: i32): void {
    const values = this.assembly.rows.values;
    const stride = this.assembly.rows.stride;
    const closed = this.closed;
    const first = this.script.variableStart[stage];
    const variables = this.script.variableStart[stage + 1] - first;
    scaleRow(closed, to * stride, 1, values, top * stride, count * stride);
    for (let at = to * stride, from = top * stride; count > 0; count--, at += stride, from += stride) {
      for (let j = 0; j < variables; j++) closed[at + j] = 0;
      for (let j = 0; j < variables; j++) {
        if (values[from + j] !== 0) addRow(closed, at, values[from + j], policy, (first + j) * stride, j, stride);
      }
    }
  }
}
