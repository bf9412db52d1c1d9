// TRIMTAB_ADJUSTABLE_C sets the number of models.
import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { carAt, carModel, laneAt, speedAt } from "../../bench/car.js";
import { optional } from "../../offline/codegen/native.js";
import { compile } from "../../offline/index.js";
import { SimulatedPlant } from "../../src/index.js";
import { gcc, SANITIZED } from "../codegen/generated.js";
import { Pair } from "../controller/pair.js";
import { readCase } from "../support/cases.js";
import { UNTUNED } from "../support/fly.js";
import { LAYOUTS, withFactor } from "../support/layouts.js";
import { randomChange, randomDynamics } from "./changes.js";
import { drawn } from "./models.js";

const COUNT = Number(process.env.TRIMTAB_ADJUSTABLE_C ?? 3);
const [NOT_FINITE, NOT_CONVEX, UNDETERMINED, NO_LQR, NOT_STABILISABLE, UNSUPPORTED] = [1, 2, 3, 4, 5, 6];

const full = (weight, size) =>
  weight === undefined
    ? undefined
    : weight[0]?.length
      ? weight.flat()
      : Matrix.diag(weight.length ? weight : Array(size).fill(weight)).to1DArray();

function weightWords({ state, output, input, move, terminal }, { states, outputs, inputs }) {
  const kind = terminal === undefined ? -1 : terminal === "stage" ? 0 : terminal === "lqr" ? 1 : 2;
  const parts = [
    full(state, states.length),
    full(output, outputs.length),
    full(input, inputs.length),
    full(move, inputs.length),
  ];
  return [
    "set_weights",
    ...parts.flatMap(optional),
    kind,
    ...optional(kind === 2 ? full(terminal, states.length) : undefined),
  ];
}

describe.skipIf(!gcc)("generated C", () => {
  it.each(Array.from({ length: COUNT }, (_, seed) => seed))(
    "gives the library's bits through changes to model %i",
    async (seed) => {
      const { roll, model } = drawn(seed);
      const { form, factor } = LAYOUTS[seed % LAYOUTS.length];
      const compiled = withFactor(compile({ ...model, adjustable: true }, { ...UNTUNED, form }), factor);
      const pair = new Pair(compiled, 0, "double", [SANITIZED, ["-O1", "-march=native"]][seed % 4]);
      const plant = new SimulatedPlant(compiled.model);
      await pair.call("setReference", { output: roll.vector(2, 3) });
      for (let step = 0; step < 16; step++) {
        const { call, given } = randomChange(model, roll);
        if (call === "setPlant") await pair.call(call, given);
        else {
          pair.host.setWeights(given);
          expect(await pair.native.call(...weightWords(given, compiled.model))).toEqual([0]);
        }
        const stage = () => ({ ...randomDynamics(model, roll), E: undefined });
        if (step % 5 === 4) await pair.call("setPlantAhead", roll.list(roll.whole(1, model.horizon), stage));
        plant.advance((await pair.step(plant.measurement)).u);
        await pair.comparePlans();
      }
    },
  );

  it("refuses what the library does, with the reason, and flies on as before", async () => {
    const model = readCase("aircraft");
    const compiled = compile({ ...model, adjustable: true }, UNTUNED);
    const pair = new Pair(compiled);
    const weights = (given) => weightWords(given, compiled.model);
    const plantWords = (A, B) => ["set_plant", ...optional(A), ...optional(B), 0, 0, 0];
    const refusals = [
      [weights({ state: 2, input: [1, NaN] }), NOT_FINITE],
      [
        weights({
          move: [
            [1, 2],
            [2, 1],
          ],
        }),
        NOT_CONVEX,
      ],
      [weights({ state: 0, output: 0, input: [1, 0] }), UNDETERMINED],
      [weights({ state: 0, output: 0, input: 0, move: 1, terminal: "lqr" }), NO_LQR],
      [plantWords(undefined, Array(8).fill(0)), NOT_STABILISABLE],
      [plantWords(Array(16).fill(Infinity)), NOT_FINITE],
      [["set_plant_ahead", 0, 0, 0, 0], UNSUPPORTED],
    ];
    const plant = new SimulatedPlant(compiled.model);
    await pair.call("setReference", { state: [0, 0, 0, 10] });
    for (const [words, reason] of refusals) {
      expect(await pair.native.call(...words)).toEqual([reason]);
      plant.advance((await pair.step(plant.measurement)).u);
    }
  });

  it("steers the car in single precision, with the terminal weight following its speed", async () => {
    const model = carModel();
    const compiled = compile({ ...model, weights: { ...model.weights, terminal: "lqr" } }, UNTUNED);
    const pair = new Pair(compiled, 1e-4, "float");
    const plant = new SimulatedPlant(compiled.model);
    for (let step = 0; step < 120; step++) {
      await pair.call("setReference", { state: [laneAt(step), 0, 0, 0] });
      await pair.call("setPlant", carAt(speedAt(step)));
      plant.advance((await pair.step(plant.measurement)).u);
    }
  });
});
