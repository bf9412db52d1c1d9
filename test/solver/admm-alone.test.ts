import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { seal } from "../../src/controller/compiled.js";
import { CASES, errorOfPeak, exactLoop, readCase } from "../support/cases.js";
import { fly, inputsOf, meanOf, statusesOf, UNTUNED } from "../support/fly.js";
import { LAYOUTS, withFactor } from "../support/layouts.js";

const ALONE = { polish: false, maxIterations: 1000 };

/** Naming the metric, which spares a test the tuning, would also keep it. */
function adapting({ format: _format, version: _version, checksum: _checksum, ...content }) {
  return seal({ ...content, qp: { ...content.qp, adaptsMetric: true } });
}

it.each(CASES)("ADMM alone solves every sample of %s", (name) => {
  const flight = fly(compile(readCase(name)), ALONE);
  expect(statusesOf(flight)).toEqual(["solved"]);
  expect(errorOfPeak(inputsOf(flight), exactLoop(name).inputs)).toBeLessThan(3e-3);
  expect(meanOf(flight, "iterations")).toBeLessThanOrEqual(name === "aircraft" ? 20 : 50);
});

describe("when a gust breaks a steep soft limit", () => {
  const gust = readCase("aircraft-gust");
  const { inputs } = exactLoop("aircraft-gust");

  it.each(LAYOUTS)("the metric adapts $form with the $factor factor, alike in both kernels", ({ form, factor }) => {
    const compiled = adapting(withFactor(compile(gust, { ...UNTUNED, form }), factor));
    const [simd, plain] = ["simd", "plain"].map((kernel) => fly(compiled, { ...ALONE, kernel }));
    expect(statusesOf(simd)).toEqual(["solved"]);
    expect(errorOfPeak(inputsOf(simd), inputs)).toBeLessThan(3e-3);
    expect(inputsOf(plain)).toEqual(inputsOf(simd));
  });

  it("it adapts in an adjustable controller", () => {
    const flight = fly(compile({ ...gust, adjustable: true }), ALONE);
    expect(statusesOf(flight)).toEqual(["solved"]);
    expect(errorOfPeak(inputsOf(flight), inputs)).toBeLessThan(3e-3);
  });

  it("a metric that the user chose is kept, and runs out of iterations", () => {
    expect(statusesOf(fly(compile(gust, UNTUNED), ALONE))).toContain("iteration-limit");
  });

  it("hard limits that cannot be met are still reported, and the flight goes on as the polish's does", () => {
    const compiled = adapting(
      compile({ ...gust, outputs: gust.outputs.map(({ min, max }) => ({ min, max })) }, UNTUNED),
    );
    const [alone, exact] = [ALONE, {}].map((options) => fly(compiled, options));
    expect(statusesOf(exact)).toEqual(["infeasible", "solved"]);
    expect(alone.map(({ status }) => status)).toEqual(exact.map(({ status }) => status));
    expect(errorOfPeak(inputsOf(alone), inputsOf(exact))).toBeLessThan(3e-3);
  });
});
