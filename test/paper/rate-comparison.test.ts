import { expect, test } from "vitest";
import { compareRates } from "../../offline/paper/rate-comparison.js";

test.each([1.5, 9, 100, 1e4])("at κ = %f the paper's bound is met, and is below every earlier one", (condition) => {
  const { bound, measured, lionsMercier, davisYin, dengYin } = compareRates(condition);
  expect(bound).toBeCloseTo(1 - 2 / (Math.sqrt(condition) + 1), 14);
  expect(measured).toBeCloseTo(bound, 9);
  expect(bound).toBeLessThan(Math.min(lionsMercier, davisYin, dengYin));
});
