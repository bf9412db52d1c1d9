import fc from "fast-check";
import { expect, test } from "vitest";
import { parseExpression } from "../../offline/plant/transfer/expression.js";
import { InputError } from "../../src/errors.js";
import { described } from "./responses.js";

const SWEEP = Number(process.env.SWEEP ?? 1);

function valueOf(text: string, s: number) {
  const product = (factors: number[][]) => factors.reduce((all, p) => all * p.reduce((sum, c) => sum * s + c), 1);
  return parseExpression(text).transfer.reduce(
    (sum, { gain, power, num, den, deadTime }) =>
      sum + (gain * s ** power * product(num) * Math.exp(-deadTime * s)) / product(den),
    0,
  );
}

test.each<[string, (s: number) => number]>([
  ["-s^2", (s) => -(s * s)],
  ["2s^2+3", (s) => 2 * s * s + 3],
  ["2^3^2", () => 512],
  ["s^-1 (s+1)^-2", (s) => 1 / (s * (s + 1) ** 2)],
  ["1/2*s - 1/s/4", (s) => s / 2 - 1 / (4 * s)],
  ["2*-s", (s) => -2 * s],
  ["1/(1e-3s+1)", (s) => 1 / (s / 1000 + 1)],
  ["3sexp(-s/2)", (s) => 3 * s * Math.exp(-s / 2)],
  ["12.8/(16.7s+1) exp(-s)", (s) => (12.8 / (16.7 * s + 1)) * Math.exp(-s)],
  ["−18.9e^{−3s}/[21 S + 1]", (s) => (-18.9 * Math.exp(-3 * s)) / (21 * s + 1)],
  ["e^-2.5s · s⁻¹ × (s²+1)**2", (s) => (Math.exp(-2.5 * s) / s) * (s * s + 1) ** 2],
  ["(2pi)^2/(s^2+sqrt(2)s+exp(1))", (s) => (2 * Math.PI) ** 2 / (s * s + Math.SQRT2 * s + Math.E)],
])("%s is read as a textbook means it", (text, meaning) => {
  for (const s of [0.3, 1.7]) expect(valueOf(text, s) / meaning(s)).toBeCloseTo(1, 13);
});

test.each([
  ["1/2s", 'at character 4 of "1/2▸s", this can be read in two ways: write 1/(2s) or (1/2)*s'],
  ["3 + 1/(s+1)(2s+1)", "write 1/((s+1)(2s+1)) or (1/(s+1))*(2s+1)"],
  ["1/s(s+1)^2 + 1", "write 1/(s(s+1)^2) or (1/s)*(s+1)^2"],
  ["1/(s+1", 'at character 3 of "1/▸(s+1", this bracket is never closed'],
  ["1/(s+1))", 'at character 8 of "1/(s+1)▸)", expected an operator'],
  ["K/(5s+1)", 'not "k"; write the value of each parameter'],
  ["1/(0,5s+1)", "write decimals with a point"],
  ["1/(s2+1)", "write * for a product, or ^ for a power"],
  ["12.8e-s/(s+1)", "e needs a power"],
  ["1/s^0.5", "the power must be a whole number"],
  ["2^s", "a power must be a number"],
  ["exp(-s^2)", "write a dead time as exp(-2s)"],
  ["exp(-2s)/(z-1)", "both s and z"],
  ["1/(s-s)", "divides by zero"],
  ["1/(1+exp(-s))", "a denominator cannot sum different dead times"],
  ["", "it ends too early"],
  ["exp(2s)", "has a negative dead time"],
  ["s^2/(s+1)", "has more zeros than poles"],
  ["z^2/(z-0.5)", "would act before its cause"],
  ["1/(s+1)^101", "too high an order"],
  ["1/(s+1)^99999", "order is too high"],
  ["1e999/s", "overflow"],
  [`${"(".repeat(5000)}s`, "nested too deeply"],
  ["1/((s-1)(s-1.00000001)(s-1.00000002))", "cannot be turned into states accurately"],
])("%s is refused", (text, message) => {
  expect(() => described({ transfer: [[1, text]] })).toThrow(message);
  expect(() => described({ transfer: [[1, text]] })).toThrow(/^plant\.transfer\[0\]\[1\]/);
});

test("seeded expressions have the value that their own arithmetic gives", () => {
  const s = 0.7;
  const { tree } = fc.letrec<{ tree: [string, number] }>((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom<[string, number]>(
        ["s", s],
        ["2.5s", 2.5 * s],
        ["3", 3],
        [".5", 0.5],
        ["exp(-2s)", Math.exp(-2 * s)],
      ),
      fc.tuple(tie("tree"), tie("tree"), fc.nat(4)).map(([[a, x], [b, y], operator]): [string, number] => {
        const texts = [`${a}+${b}`, `(${a})(${b})`, `(${a})/(s+2)`, `${a}-(${b})`, `(${a})^2`];
        return [texts[operator], [x + y, x * y, x / (s + 2), x - y, x * x][operator]];
      }),
    ),
  }));
  const check = ([text, value]: [string, number]) =>
    expect(Math.abs(valueOf(text, s) - value)).toBeLessThan(1e-9 * (1 + Math.abs(value)));
  fc.assert(
    fc.property(tree, (one) => void check(one)),
    { seed: 1, numRuns: 300 * SWEEP },
  );
}, 300_000);

test("any run of tokens gives a finite plant, or is refused in one line", () => {
  const tokens = [
    "s",
    "s",
    "z",
    "1/",
    "(s+1)",
    "(z-1)",
    "(",
    ")",
    "+",
    "-",
    "*",
    "/",
    "^",
    "^-",
    "exp(-s)",
    "e",
    "0",
    "2",
    "99",
    "1e300",
    "²",
    " ",
    "\n",
    "$",
  ];
  const check = (parts: string[]) => {
    try {
      expect(JSON.stringify(described({ transfer: [[parts.join("")]] }).plant)).not.toContain("null");
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      expect(error.message).not.toMatch(/\n|undefined|NaN/);
    }
  };
  fc.assert(fc.property(fc.array(fc.constantFrom(...tokens), { maxLength: 7 }), check), {
    seed: 1,
    numRuns: 1000 * SWEEP,
  });
}, 300_000);
