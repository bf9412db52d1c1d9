import { expect, test } from "vitest";
import { compile } from "../../offline/index.js";
import { Controller } from "../../src/index.js";
import { gcc } from "../codegen/generated.js";
import { Pair } from "../controller/pair.js";
import { UNTUNED } from "../support/fly.js";
import { Dice, range, table } from "./realisations.js";

/** Two designs of one shape, with spare inputs, limits that bind the target, and now and then a constant or a band. */
function designsOf(seed) {
  const dice = new Dice(seed);
  const [states, outputs] = [dice.whole(3, 5), dice.whole(1, 2)];
  const inputs = outputs + dice.whole(0, 1);
  const hasConstant = seed % 3 === 0;
  const random = (rows, columns, size) => table(rows, columns, () => size * dice.normal());
  const [deadTime, D] = [
    range(inputs).map(() => (seed % 2) * dice.whole(0, 3)),
    random(outputs, inputs, 0.1 * (seed % 2)),
  ];
  const design = () => {
    const [A, B] = [random(states, states, 0.25), random(states, inputs, 1)];
    if (hasConstant) [A[0], B[0]] = [A[0].map((_, j) => Number(j === 0)), B[0].map(() => 0)];
    const output = range(outputs).map(() => (dice.chance(0.25) ? 0 : dice.between(0.5, 5)));
    return { plant: { A, B, C: random(outputs, states, 1) }, weights: { output, input: dice.decades(inputs, 1) } };
  };
  const modelOf = ({ plant, weights }) => ({
    sampleTime: 1,
    horizon: 8,
    plant: { time: "discrete", ...plant, D, deadTime },
    weights,
    inputs: range(inputs).map(() => ({ min: -1, max: 1 })),
    outputs: range(outputs).map(() => ({ min: -9, max: 9, soft: 100 })),
    offsetFree: true,
    ...(seed % 4 === 0 && { preview: ["limits"] }),
  });
  const reference = { output: random(1, outputs, 2)[0], input: random(1, inputs, 0.5)[0] };
  return { first: design(), second: design(), modelOf, reference, states: random(4, states, 0.3) };
}

test.each(range(Number(process.env.PLANTS ?? 6)))(
  "after a change, the targets are those of a fresh compile, on plant %i",
  (seed) => {
    const { first, second, modelOf, reference, states } = designsOf(seed);
    const changed = new Controller(compile({ ...modelOf(first), adjustable: true }, UNTUNED));
    changed.setPlant(second.plant);
    changed.setWeights(second.weights);
    const [inputs, expected] = [changed, new Controller(compile(modelOf(second), UNTUNED))].map((controller) => {
      controller.setReference(reference);
      return states.flatMap((state) => [...controller.step(state).u]);
    });
    expect(inputs).toEqual(expected.map((value) => expect.closeTo(value, 6)));
  },
);

test.skipIf(!gcc).each([
  [3, "double", 1e-12],
  [4, "double", 1e-12],
  [5, "float", 1e-3],
])("generated C follows the change as the library does, on plant %i in %s", async (seed, precision, tolerance) => {
  const { first, second, modelOf, reference, states } = designsOf(seed);
  const pair = new Pair(compile({ ...modelOf(first), adjustable: true }, UNTUNED), tolerance, precision);
  await pair.call("setPlant", second.plant);
  await pair.call("setWeights", {
    output: table(
      second.weights.output.length,
      second.weights.output.length,
      (i, j) => (i === j) * second.weights.output[i],
    ),
  });
  await pair.call("setReference", reference);
  for (const state of states) await pair.step(state);
});
