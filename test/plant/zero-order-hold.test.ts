import { expect, test } from "vitest";
import { zeroOrderHold } from "../../offline/plant/zero-order-hold.js";

/** Entry by entry, relative to each entry's own size. */
function expectClose(actual: number[][], expected: number[][], tolerance = 1e-13) {
  expected.forEach((row, i) =>
    row.forEach((value, j) => expect(Math.abs(actual[i][j] - value)).toBeLessThanOrEqual(tolerance * Math.abs(value))),
  );
}

// prettier-ignore
test("a double integrator", () => {
  const { A, B } = zeroOrderHold([[0, 1], [0, 0]], [[0], [1]], 3);
  expectClose(A, [[1, 3], [0, 1]]);
  expectClose(B, [[4.5], [3]]);
});

// prettier-ignore
test.each([1, 1e-12, 1e15])("an oscillator whose speed is in units of %d", (unit) => {
  const [cos, sin] = [Math.cos(20), Math.sin(20)];
  const { A, B } = zeroOrderHold([[0, 10 * unit], [-10 / unit, 0]], [[0], [10 / unit]], 2);
  expectClose(A, [[cos, sin * unit], [-sin / unit, cos]]);
  expectClose(B, [[1 - cos], [sin / unit]]);
});

// prettier-ignore
test("a slow lag keeps its accuracy behind one that is 1e13 times faster", () => {
  const [slow, fast] = [1e-3, 1e10];
  const { A, B } = zeroOrderHold([[-slow, slow], [0, -fast]], [[0], [fast]], 1);
  const carried = (slow * Math.exp(-slow)) / (fast - slow);
  expectClose(A.slice(0, 1), [[Math.exp(-slow), carried]]);
  expectClose(B, [[-Math.expm1(-slow) - carried], [1]]);
  expect(Math.abs(A[1][1])).toBeLessThan(1e-15);
});

test("a plant with no dynamics integrates its input", () => {
  expect(zeroOrderHold([[0]], [[2]], 0.25)).toEqual({ A: [[1]], B: [[0.5]] });
});

test("overflow gives null", () => {
  expect(zeroOrderHold([[800]], [[1]], 1)).toBeNull();
  expect(zeroOrderHold([[-1e308]], [[1]], 10)).toBeNull();
});
