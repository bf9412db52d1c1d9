// TRIMTAB_ADJUSTABLE sets the number of models.
import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { parseModel } from "../../offline/model/parse.js";
import { Controller, simulate } from "../../src/index.js";
import { naiveFlight } from "../qp/naive-flight.js";
import { errorOfPeak } from "../support/cases.js";
import { UNTUNED } from "../support/fly.js";
import { LAYOUTS, withFactor } from "../support/layouts.js";
import { randomChange } from "./changes.js";
import { drawn, KEYS } from "./models.js";

const COUNT = Number(process.env.TRIMTAB_ADJUSTABLE ?? KEYS.length);

/** Flies the scenario, with `before` called ahead of each step. */
function flight(controller, { model, layout }, before = (_step) => {}) {
  const [sent, seen] = [[], []];
  const step = controller.step.bind(controller);
  controller.step = (measurement) => {
    before(sent.length);
    const result = step(measurement);
    expect(result.status).toBe("solved");
    sent.push([...result.u]);
    seen.push({
      state: [...controller.estimate],
      offsets: [...controller.solver.theta.subarray(layout.disturbances + model.disturbances.length, layout.constant)],
    });
    return result;
  };
  simulate(controller);
  delete controller.step;
  return { sent, seen };
}

describe.each(Array.from({ length: COUNT }, (_, seed) => ({ seed, keys: drawn(seed).keys.join(", ") })))(
  "after a run of changes to model $seed, with $keys",
  ({ seed }) => {
    it("each step is that of an independent solver, and a new flight is that of a controller compiled afresh", () => {
      const { roll, model } = drawn(seed);
      const { form, factor } = LAYOUTS[seed % LAYOUTS.length];
      const compiled = withFactor(compile({ ...model, adjustable: true }, { ...UNTUNED, form }), factor);
      const controller = new Controller(compiled);
      const phases = [{ from: 0, model }];
      const { sent, seen } = flight(controller, compiled, (step) => {
        if (step % 4 !== 3) return;
        let changed = phases.at(-1).model;
        for (let count = roll.whole(1, 3); count > 0; count--) {
          const change = randomChange(changed, roll);
          controller[change.call](change.given);
          changed = change.model;
        }
        phases.push({ from: step, model: changed });
      });
      const { operatingPoint } = compiled.model;
      const expected = phases.flatMap(({ from, model }, i) => {
        const parsed = parseModel(model);
        parsed.description.operatingPoint = operatingPoint;
        return naiveFlight(parsed, compiled.estimator, seen, sent).slice(from, phases[i + 1]?.from);
      });
      expect(errorOfPeak(sent, expected)).toBeLessThan(1e-6);

      // A filter that has followed the changes need not be the one that a new design would choose.
      if (model.estimator) return;
      const fresh = compile(
        { ...phases.at(-1).model, scenario: { ...model.scenario, plant: { offset: [0, 0, 0], ...model.plant } } },
        UNTUNED,
      );
      const [adjusted, afresh] = [controller, new Controller(fresh)].map((one) => flight(one, compiled).sent);
      expect(errorOfPeak(adjusted, afresh)).toBeLessThan(1e-6);
    });
  },
);
