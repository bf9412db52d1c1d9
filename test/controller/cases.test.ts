import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { CASES, errorOfPeak, exactLoop, readCase } from "../support/cases.js";
import { fly, inputsOf, meanOf, statusesOf, UNTUNED } from "../support/fly.js";
import { LAYOUTS, withFactor } from "../support/layouts.js";

/** ADMM iterations plus polish steps: over the whole flight, and in the worst sample. A slowdown shows here first. */
const MOST_WORK = {
  "aircraft-gust": [78, 20],
  "aircraft-long": [55, 28],
  "aircraft-moves": [112, 44],
  "aircraft-units": [51, 22],
  aircraft: [51, 22],
  cartpole: [140, 11],
  "far-from-origin": [7, 7],
  masses: [414, 77],
  quadcopter: [58, 15],
  servo: [39, 7],
  unstable: [7, 7],
};

describe.each(CASES)("%s", (name) => {
  const { inputs } = exactLoop(name);

  it("follows its exact closed loop at default settings, within its pinned work", () => {
    const flight = fly(compile(readCase(name)));
    expect(statusesOf(flight)).toEqual(["solved"]);
    expect(errorOfPeak(inputsOf(flight), inputs)).toBeLessThan(1e-8);
    const work = flight.map(({ iterations, polishSteps }) => iterations + polishSteps);
    expect(work.reduce((sum, count) => sum + count)).toBeLessThanOrEqual(MOST_WORK[name][0]);
    expect(Math.max(...work)).toBeLessThanOrEqual(MOST_WORK[name][1]);
  });

  it.each(LAYOUTS)("follows it $form with the $factor factor, warm or cold", ({ form, factor }) => {
    const compiled = withFactor(compile(readCase(name), { ...UNTUNED, form }), factor);
    for (const warmStart of [true, false]) {
      const flight = fly(compiled, { warmStart });
      expect(statusesOf(flight)).toEqual(["solved"]);
      expect(errorOfPeak(inputsOf(flight), inputs)).toBeLessThan(1e-8);
    }
  });
});

describe("the paper's algorithm alone, on the aircraft", () => {
  const aircraft = readCase("aircraft");

  it("flies within 1e-3 of peak in at most 25 iterations a sample", () => {
    const flight = fly(compile(aircraft), { polish: false });
    expect(statusesOf(flight)).toEqual(["solved"]);
    expect(errorOfPeak(inputsOf(flight), exactLoop("aircraft").inputs)).toBeLessThan(1e-3);
    expect(meanOf(flight, "iterations")).toBeLessThanOrEqual(25);
  });

  it("needs at least eight times fewer iterations in the optimal metric than in none", () => {
    const [optimal, none] = ["optimal", "none"].map((metric) =>
      meanOf(
        fly(compile(aircraft, { metric, gamma: 1, alpha: 0.5 }), { polish: false, warmStart: false }),
        "iterations",
      ),
    );
    expect(none / optimal).toBeGreaterThanOrEqual(8);
  });
});

describe("large problems", () => {
  it("grow linearly with the horizon, and fly as a horizon of 100 does", () => {
    const [short, long] = [100, 1000].map((horizon) =>
      compile({ ...readCase("aircraft"), horizon }, { ...UNTUNED, gamma: 16 }),
    );
    expect(JSON.stringify(long).length / JSON.stringify(short).length).toBeLessThan(11);
    expect(long.qp.factor).toBe("filter");
    const flight = fly(long);
    expect(statusesOf(flight)).toEqual(["solved"]);
    // The closed loop settles within 40 samples, so a horizon past 100 changes nothing that can be measured.
    expect(errorOfPeak(inputsOf(flight), exactLoop("aircraft-long").inputs)).toBeLessThan(1e-6);
  });
});
