import { inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { offsetModelOf } from "../../offline/design/offsets.js";
import { plantOf } from "../../offline/design/plant.js";
import { firstStageOf, recipeOf } from "../../offline/design/steady-recipe.js";
import { preferredOf, steadyStatesOf } from "../../offline/design/steady-states.js";
import { parseModel } from "../../offline/model/parse.js";
import { Dice, range, table } from "./realisations.js";

function partsOf(file) {
  const model = parseModel({ sampleTime: 1, horizon: 10, offsetFree: true, ...file });
  const plant = plantOf(model.description);
  const offsets = offsetModelOf(model, plant);
  return { model, plant, offsets, stage: firstStageOf(model, plant, offsets, recipeOf(model, plant, offsets)) };
}

const apply = (map, theta) => map.mmul(Matrix.columnVector(theta)).to1DArray();
const near = (values) => values.map((value) => expect.closeTo(value, 8));

test.each(range(12))(
  "compile and the run time both hold the outputs with the least weighted input, on plant %i",
  (seed) => {
    const dice = new Dice(seed);
    const [states, outputs] = [dice.whole(3, 6), dice.whole(1, 3)];
    const inputs = outputs + dice.whole(0, 2);
    const random = (rows, columns, size = 1) => table(rows, columns, () => size * dice.normal());
    const [A, B, C, D] = [
      random(states, states, 0.2),
      random(states, inputs),
      random(outputs, states),
      random(outputs, inputs),
    ];
    const [R, wanted, restful] = [dice.decades(inputs, 1), random(1, outputs)[0], random(1, inputs)[0]];
    const plant = { time: "discrete", A, B, C, D, deadTime: range(inputs).map(() => dice.whole(0, 4)) };
    const { model, offsets, stage, ...parts } = partsOf({ plant, weights: { output: 1, input: R } });

    const settled = inverse(Matrix.eye(states).sub(A));
    const gain = new Matrix(C).mmul(settled).mmul(new Matrix(B)).add(D);
    const spread = gain.transpose().divColumnVector(R);
    const missing = apply(gain, restful).map((y, i) => wanted[i] - y);
    const u = apply(spread.mmul(inverse(gain.mmul(spread))), missing).map((change, i) => restful[i] + change);
    const expected = near([...apply(settled.mmul(new Matrix(B)), u), ...wanted, ...u]);
    const zeros = range(states).fill(0);
    const theta = [...zeros, ...wanted, ...restful, ...zeros, 1];
    expect(apply(preferredOf(steadyStatesOf(model, parts.plant, offsets)), theta)).toEqual(expected);
    expect(apply(preferredOf(stage), [...theta, ...zeros])).toEqual(expected);
  },
);

test("at run time a constant stays what it is, and a position that nothing heeds runs on", () => {
  // prettier-ignore
  const plant = { time: "discrete", A: [[1, 1, 0], [0, 0.9, 0.1], [0, 0, 1]], B: [[0], [0.5], [0]], C: [[0, 1, 0]] };
  const { stage } = partsOf({ plant, weights: { output: 1, input: 1 } });
  const theta = [...[0, 0, 0, 20, 0], ...[0, 0, 0, 1], ...[77, 5, 10]];
  expect(apply(preferredOf(stage), theta)).toEqual(near([0, 20, 10, 20, 2]));
});

test("at run time a plant whose outputs cannot be set apart is refused", () => {
  // prettier-ignore
  const plant = { time: "discrete", A: [[0.7, 0], [0, 0.9]], B: [[0.3, 0.6], [0.7, 1.4]] };
  expect(partsOf({ plant, weights: { output: 1, input: 1 } }).stage).toBeNull();
});
