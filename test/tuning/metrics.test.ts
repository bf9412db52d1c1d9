import { expect, it } from "vitest";
import { draftController } from "../../offline/draft.js";
import { compile } from "../../offline/index.js";
import { spectrum } from "../../offline/metric/spectrum.js";
import { parseModel } from "../../offline/model/parse.js";
import { expand } from "../../offline/qp/maps.js";
import { estimateSpectrum } from "../../offline/tuning/lanczos.js";
import { readCase } from "../support/cases.js";
import { fly, meanOf } from "../support/fly.js";

const aircraft = readCase("aircraft");

// The expected figures are from numpy's eigenvalues of C P11 Cᵀ, with P11 from the inverse of the KKT matrix.
it("finds the aircraft's pseudo condition numbers and γ*", () => {
  const [none, jacobi, optimal] = ["none", "jacobi", "optimal"].map((metric) => compile(aircraft, { metric }).tuning);
  expect(none.gammaStar).toBeCloseTo(0.96059, 5);
  expect(optimal.condition.before).toBeCloseTo(9103.6, 1);
  expect(jacobi.condition.after).toBeCloseTo(2.953, 3);
  expect(optimal.condition.after).toBeLessThan(1.01);
});

it("never calls a metric optimal that is worse than none", () => {
  const { before, after } = compile(readCase("far-from-origin"), { metric: "optimal" }).tuning.condition;
  expect(after).toBeLessThanOrEqual(before);
});

it("estimates the spectrum of a long horizon as a dense eigendecomposition finds it", () => {
  const { F, unit } = draftController(parseModel({ ...aircraft, horizon: 80 })).qp;
  const [estimate, exact] = [estimateSpectrum(F, new Float64Array(unit.length).fill(1)), spectrum(expand(F))];
  expect(estimate.largest / exact.largest).toBeCloseTo(1, 4);
  expect(estimate.smallestPositive / exact.smallestPositive).toBeCloseTo(1, 3);
});

it("tunes on seeded states where there is no scenario", () => {
  const { metric, gamma, alpha, iterations } = compile({ ...aircraft, scenario: undefined }).tuning;
  expect(iterations.after).toBeGreaterThan(0);
  expect(iterations.after).toBeLessThan(iterations.before / 2);
  const unseen = fly(compile(aircraft, { metric, gamma, alpha }), { polish: false });
  expect(meanOf(unseen, "iterations")).toBeLessThanOrEqual(60);
});
