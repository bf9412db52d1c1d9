import type { Reals } from "../machine.js";
import type { Assembly } from "./assembly.js";
import { LiveMaps } from "./live-maps.js";
import { padded, scaleRow } from "./row-loops.js";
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
    this.spread = new Spread(
      script.inputs,
      script.states,
      script.mostRows + script.mostAnswers,
      script.variableStart[script.stages],
    );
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
      const results = spread.formNext(rows, assembly.next, isF ? script.mostRows + script.mostAnswers : count);
      for (let i = 0; i < count; i++) {
        const row = first + i;
        const scale = isF
          ? units.take(row, spread.norm(results, i), spread, rows, assembly.limited + i)
          : units.scale[row];
        scaleRow(values, row * stride, scale, results, spread.resultsAt + i * stride, spread.columns);
      }
      for (
        let row = answer, from = spread.resultsAt + script.mostRows * stride;
        isF && row < script.answerStart[stage + 1];
        row++, from += stride
      ) {
        scaleRow(answers, row * stride, 1, results, from, spread.columns);
      }
      spread.leave();
    }
  }
}
