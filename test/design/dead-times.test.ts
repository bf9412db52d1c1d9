import { expect, test } from "vitest";
import { compile } from "../../offline/index.js";
import { Controller, simulate } from "../../src/index.js";
import { UNTUNED } from "../support/fly.js";

// Where the dead time outweighs the lags, offsets that are learnt at the lags' own pace make the loop unstable.
test.each([
  [60, "(20s+1)"],
  [20, "(3s+1)"],
  [10, "((5s+1)(5s+1))"],
  [10, "(10s)"],
])("a dead time of %i s over %s settles by default, with 20%% more gain and the dead time 30%% off", (late, lags) => {
  const plantOf = (gain, share) => ({ transfer: [[`${gain}exp(-${late * share}s)/${lags}`]] });
  for (const share of [0.7, 1.3]) {
    const scenario = { steps: 50 * late, plant: plantOf(1.2, share), reference: [{ step: 0, output: [1] }] };
    const model = {
      sampleTime: 1,
      horizon: late + 30,
      plant: plantOf(1, 1),
      weights: { output: 1, move: 1 },
      scenario,
    };
    expect(simulate(new Controller(compile(model, UNTUNED))).rows.at(-1).output[0]).toBeCloseTo(1, 4);
  }
});
