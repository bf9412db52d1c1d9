import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { parseModel } from "../../offline/model/parse.js";
import { fly, inputsOf, UNTUNED } from "../support/fly.js";
import { LAYOUTS, withFactor } from "../support/layouts.js";
import { naivePlan, plainSample } from "../support/naive-mpc.js";
import { inOtherUnits, randomModel } from "../support/random-models.js";

const PLANTS_EACH = 30;

function expectWithinLimits(flight, inputs) {
  flight.forEach(({ u }, k) =>
    inputs.forEach(({ min = -Infinity, max = Infinity, minMove = -Infinity, maxMove = Infinity }, i) => {
      const move = u[i] - (flight[k - 1]?.u[i] ?? 0);
      expect(u[i] >= min && u[i] <= max && move >= minMove && move <= maxMove).toBe(true);
    }),
  );
}

describe.each(LAYOUTS.map((layout, i) => ({ ...layout, firstSeed: i * PLANTS_EACH })))(
  "seeded plants, $form with the $factor factor",
  ({ form, factor, firstSeed }) => {
    const seeds = Array.from({ length: PLANTS_EACH }, (_, i) => firstSeed + i);

    it("give quadprog's input, or are infeasible when it finds them so, in units spread over eight decades", () => {
      const seen = { solved: 0, infeasible: 0 };
      for (const seed of seeds) {
        const file = randomModel(seed);
        const model = parseModel(file);
        const { scaled, scale } = inOtherUnits(file, seed, 4);
        const flight = fly(withFactor(compile(scaled, { ...UNTUNED, form }), factor));
        expectWithinLimits(flight, scaled.inputs);
        const back = (values, part) => Array.from(values, (value, i) => value / scale[part][i]);
        let last = file.inputs.map(() => 0);
        for (const { state, reference, u, status } of flight) {
          const references = Object.fromEntries(Object.keys(scale).map((part) => [part, back(reference[part], part)]));
          const plan = naivePlan(model, plainSample(model.description, back(state, "state"), last, references));
          last = back(u, "input");
          expect(status, `seed ${seed}`).toBe(plan ? "solved" : "infeasible");
          if (plan) last.forEach((value, i) => expect(Math.abs(value - plan[i]), `seed ${seed}`).toBeLessThan(1e-7));
          seen[status]++;
        }
      }
      expect(Math.min(seen.solved, seen.infeasible)).toBeGreaterThan(0);
    });

    it("give the same bits on both kernels", () => {
      for (const seed of seeds.slice(0, 12)) {
        const compiled = withFactor(compile(randomModel(seed, { horizons: [5, 20] }), { ...UNTUNED, form }), factor);
        for (const polish of [true, false]) {
          const options = { polish, maxIterations: 400 };
          expect(inputsOf(fly(compiled, { ...options, kernel: "plain" }))).toEqual(
            inputsOf(fly(compiled, { ...options, kernel: "simd" })),
          );
        }
      }
    });
  },
);
