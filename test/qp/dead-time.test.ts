import { describe, expect, it } from "vitest";
import { flyNative } from "../../offline/codegen/flight.js";
import { compile } from "../../offline/index.js";
import { Controller, simulate } from "../../src/index.js";
import { gcc, SANITIZED, start } from "../codegen/generated.js";
import { errorOfPeak } from "../support/cases.js";
import { UNTUNED } from "../support/fly.js";
import { dice } from "../support/random-models.js";

/** Lags whose dead times, in samples, are these. The first path of each row has a lead too, so it feeds through. */
function lags(deadTimes, horizon, seed = 1) {
  const roll = dice(seed);
  const transfer = deadTimes.map((row, i) =>
    row.map((deadTime, j) => {
      const gain = i === j ? 2 : roll.vector(1, 0.3)[0];
      return { num: j === 0 && seed % 2 ? [gain, gain] : [gain], den: [4 + i + 2 * j, 1], deadTime };
    }),
  );
  return {
    sampleTime: 1,
    horizon,
    plant: { time: "continuous", transfer },
    inputs: deadTimes[0].map(() => ({ min: -1, max: 1, minMove: -0.3, maxMove: 0.3 })),
    outputs: deadTimes.map(() => ({ min: -1.1, max: 1.1, soft: 50 })),
    weights: { output: 1, move: 1 },
    offsetFree: false,
    scenario: { steps: 40, reference: [{ step: 1, output: deadTimes.map((_, i) => (i % 2 ? -1 : 1.2)) }] },
  };
}

const UNEQUAL = [
  [3.5, 30],
  [24.2, 6],
];
const inputsOf = (compiled, options = {}) => {
  const { rows } = simulate(new Controller(compiled, options));
  expect([...new Set(rows.map(({ status }) => status))]).toEqual(["solved"]);
  return rows.map(({ input }) => input);
};
const sizeOf = (model) => JSON.stringify(compile(model, { ...UNTUNED, form: "stagewise" }).qp).length;

describe.each([1, 2])("paths with long and unequal dead times, plant %i", (seed) => {
  const model = lags(UNEQUAL, 45, seed);
  const staged = compile(model, { ...UNTUNED, form: "stagewise" });

  it("are swept as they were written, to the inputs of the dense tables", () => {
    expect(staged.qp.optimum.admmGains).toBeDefined();
    const dense = compile(model, { ...UNTUNED, form: "dense" });
    expect(dense.qp.optimum).toBeUndefined();
    expect(errorOfPeak(inputsOf(staged), inputsOf(dense))).toBeLessThan(1e-9);
  });

  it("give the same bits on both kernels, and from a file", () => {
    expect(inputsOf(JSON.parse(JSON.stringify(staged)), { kernel: "plain" })).toEqual(inputsOf(staged));
  });

  it.skipIf(!gcc)("fly in generated C as in the library", async () => {
    const expected = inputsOf(staged);
    for (const [precision, allowed] of [
      ["double", 1e-12],
      ["float", 1e-3],
    ]) {
      const { native } = start(staged, precision, seed === 1 ? SANITIZED : ["-O1"]);
      const flown = await flyNative(native, staged.model, staged.model.scenario);
      expect([...new Set(flown.map(({ status }) => status))]).toEqual(["solved"]);
      expect(
        errorOfPeak(
          flown.map(({ u }) => [...u]),
          expected,
        ),
      ).toBeLessThan(allowed);
    }
  });
});

it("keeps no state for a dead time that an input's paths share", () => {
  const [short, long] = [4, 40].map((scale) => sizeOf(lags([[4 * scale + 0.5]], 6 * scale, 2)));
  expect(long / short).toBeLessThan(12);
});

it("refuses dead times that differ by more than a plan can carry, and names the mend", () => {
  expect(() => compile(lags([[1], [2500]], 20, 2), UNTUNED)).toThrow(/dead time.*sampleTime/);
});

it("holds a preview of everything in tables linear in the horizon", () => {
  const house = (horizon) => ({
    sampleTime: 1,
    horizon,
    plant: { time: "discrete", A: [[0.97]], B: [[0.1]], E: [[0.03]] },
    inputs: [{ min: 0, max: 4, price: 1 }],
    states: [{ min: 20, soft: 100 }],
    weights: { state: 0.1, input: 0.01 },
    preview: ["references", "disturbances", "limits", "prices"],
  });
  const [short, long] = [30, 300].map((horizon) => JSON.stringify(compile(house(horizon), UNTUNED).qp).length);
  expect(long / short).toBeLessThan(12);
});
