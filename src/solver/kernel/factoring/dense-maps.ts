import type { Reals } from "../machine.js";
import type { Assembly } from "./assembly.js";
import { LiveMaps } from "./live-maps.js";
import { padded, scaleRow, squaredRow } from "./row-loops.js";
import { RowMap } from "./row-map.js";
import type { Script } from "./script.js";
import { Spread } from "./spread.js";
import type { Units } from "./units.js";

/** For a short horizon, where finding the norms of F's rows leaves the rows themselves. */
export class DenseMaps extends LiveMaps {
  private readonly script: Script;
  private readonly assembly: Assembly;
  private readonly units: Units;
  private readonly spread: Spread;

  constructor(script: Script, assembly: Assembly, units: Units) {
    super(
      new RowMap(script.stages, script.rowStart, script.variableStart),
      new RowMap(script.stages, script.rowStart, script.variableStart),
      new RowMap(script.stages, script.answerStart, script.variableStart),
    );
    this.script = script;
    this.assembly = assembly;
    this.units = units;
    this.spread = new Spread(script.inputs, script.states, script.variableStart[script.stages]);
  }

  write(policy: Reals): void {
    this.sweep(policy, this.F as RowMap, true);
  }

  writeForAdmm(policy: Reals): void {
    this.sweep(policy, this.H as RowMap, false);
  }

  private sweep(policy: Reals, map: RowMap, isF: boolean): void {
    const script = this.script;
    const assembly = this.assembly;
    const rows = assembly.rows;
    const spread = this.spread;
    const units = this.units;
    const values = map.values;
    const answers = (this.V as RowMap).values;
    const stride = map.stride;
    spread.start();
    for (let stage = 0; stage < script.stages; stage++) {
      const variable = script.variableStart[stage];
      const first = script.rowStart[stage];
      const count = script.rowStart[stage + 1] - first;
      const answer = script.answerStart[stage];
      assembly.write(stage, false, true);
      spread.enter(policy, variable * padded(rows.width), script.variableStart[stage + 1] - variable);
      spread.multiply(values, first * stride, rows, assembly.limited, count);
      for (let i = 0, at = first * stride; i < count; i++, at += stride) {
        let scale = units.scale[first + i];
        if (isF)
          scale = units.take(
            first + i,
            Math.sqrt(squaredRow(values, at, spread.columns)),
            spread,
            rows,
            assembly.limited + i,
          );
        scaleRow(values, at, scale, values, at, spread.columns);
      }
      if (isF) spread.multiply(answers, answer * stride, rows, assembly.answer, script.answerStart[stage + 1] - answer);
      spread.leave(rows, assembly.next);
    }
  }
}
