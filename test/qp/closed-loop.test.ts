import { expect, it } from "vitest";
import { draftController } from "../../offline/draft.js";
import { parseModel } from "../../offline/model/parse.js";
import { naivePlan, times } from "../support/naive-mpc.js";
import { dice } from "../support/random-models.js";
import { asTransfer, modelWith } from "./keyed-models.js";

it.each([1, 2, 3])("steps the state and the inputs on their way as the naive controller does, plant %i", (seed) => {
  const file = modelWith(seed === 1 ? ["deadTime", "feedthrough", "blocks"] : [], seed);
  const model = parseModel({ ...(seed === 2 ? asTransfer(file) : file), inputs: undefined, outputs: undefined });
  const { closedLoop, provisional } = draftController(model);
  const { plant, operatingPoint } = model.description;
  const { lastInput, references, history = [] } = provisional.layout;
  const z = dice(seed).vector(closedLoop.rows);
  const past = (ago, input) => {
    const part = history.find(({ index }) => index === input);
    return part && ago <= part.length ? z[references + part.at - history[0].at + ago - 1] : 0;
  };
  const state = z.slice(0, lastInput);
  const u = naivePlan(model, {
    ...{ state, lastInput: z.slice(lastInput, references), inputAgo: (ago) => [past(ago, 0), past(ago, 1)] },
    ...{ forcing: plant.drift, outputOffset: plant.outputOffset, referenceAt: () => operatingPoint },
  }).slice(0, 2);
  const delayed = (i) => (plant.taps ?? []).reduce((sum, tap) => sum + tap.state[i] * past(tap.lag, tap.index), 0);
  const expected = [
    ...state.map((_, i) => times(plant.A, state)[i] + times(plant.B, u)[i] + delayed(i)),
    ...u,
    ...history.flatMap(({ index, length }) => Array.from({ length }, (_, ago) => (ago ? past(ago, index) : u[index]))),
  ];
  expect(times(closedLoop.to2DArray(), z)).toEqual(expected.map((value) => expect.closeTo(value, 9)));
});
