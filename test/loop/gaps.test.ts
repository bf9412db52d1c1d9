import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { compile } from "../../offline/compile.js";
import { layoutOf } from "../../src/links/layout.js";
import { BinaryControllerCodec } from "../../src/links/serial/binary.js";
import { TextControllerCodec } from "../../src/links/serial/text.js";
import { replayLog } from "../../src/loop/index.js";
import { Playback } from "../../src/loop/playback.js";
import { SimulatedPlant } from "../../src/plant/plant.js";
import { OVEN } from "../support/awkward-models.js";
import { scratchFolder } from "../support/cli.js";
import { UNTUNED } from "../support/fly.js";
import { startLoop } from "./support/memory.js";

/** Each link's codec, and what a device makes of a plan sent through it. */
const LINKS = {
  "whole plans": { codecFor: () => undefined, received: (plan) => plan },
  "plans of three steps": {
    codecFor: (layout) => new BinaryControllerCodec(layout, 3),
    received: (plan) => plan.slice(0, 3),
  },
  "text lines": { codecFor: (layout) => new TextControllerCodec(layout), received: ([u]) => [u, u, u, u] },
};
const HORIZON = 6;
const FIRST_LOST = 8;
const { maxMove } = OVEN.inputs[0];

/** An oven whose reference is so far off that each command is one full move above the input before it. */
function oven(delay: number, more = {}) {
  const changes = { horizon: HORIZON, delay, states: [{}, {}], inputs: [{ ...OVEN.inputs[0], max: 1000 }] };
  return compile({ ...OVEN, ...changes, ...more }, UNTUNED);
}

/** Flies through `lost` samples, until the first command after them has acted. */
async function flyThrough(compiled, kind: string, { lost, reports = false, hearsDevice = false, log = undefined }) {
  const { model } = compiled;
  const estimates = [];
  const { ask, link, loop, stop } = await startLoop(compiled, { log, onSample: (row) => estimates.push(row.estimate) });
  link.playout = LINKS[kind].codecFor(layoutOf(model))?.playout;
  loop.setReference({ state: [1e6, 0] });
  const plant = new SimulatedPlant(model);
  const playback = new Playback(model.delay, [0], [0]);
  const inputs = [];
  let state;
  for (let seq = 0; seq <= FIRST_LOST + lost + model.delay; seq++) {
    const isLost = seq >= FIRST_LOST && seq !== FIRST_LOST + lost;
    if (!isLost || (hearsDevice && seq < FIRST_LOST + lost)) {
      const applied = reports ? [...plant.appliedInput] : undefined;
      const command = await ask({ seq, readings: [...plant.measurement], applied });
      if (!isLost) playback.accept({ ...command, plan: LINKS[kind].received(command.plan) });
      state = [...plant.state];
    }
    inputs.push(playback.current.input[0]);
    plant.advance(playback.current.input, { delayed: false });
    playback.advance();
  }
  await stop();
  return { move: inputs.at(-1) - inputs.at(-2), state, estimate: estimates.at(-1) };
}

describe.each([0, 1, 3])("with a delay of %i", (delay) => {
  const compiled = oven(delay);

  it.each(Object.keys(LINKS))("the move after a gap in %s counts from what the device did", async (kind) => {
    const flights = [1, 2, 3, 4, 5, 6, 7, 9, 14, 30].flatMap((lost) =>
      [false, true].map((reports) => flyThrough(compiled, kind, { lost, reports })),
    );
    for (const { move } of await Promise.all(flights)) expect(move).toBeCloseTo(maxMove, 9);
  });

  it.each(Object.keys(LINKS))(
    "the estimate follows the plant through a gap in %s, and the log replays",
    async (kind) => {
      const plant = { ...OVEN.plant, C: [[1, 0]] };
      const filtered = oven(delay, { plant, estimator: { processNoise: 0.1, measurementNoise: 1 } });
      const log = join(scratchFolder(), "log");
      const { state, estimate } = await flyThrough(filtered, kind, { lost: HORIZON, log });
      expect(estimate).toEqual(state.map((value) => expect.closeTo(value, 9)));
      expect(await replayLog(log)).toMatchObject({ samples: FIRST_LOST + 1, differences: 0 });
    },
  );

  it("a device that is heard, but has fallen safe, resumes within a move for each command on its way", async () => {
    const { move } = await flyThrough(compiled, "whole plans", { lost: 30, reports: true, hearsDevice: true });
    expect(move).toBeCloseTo((delay + 1) * maxMove, 9);
  });
});
