import { setImmediate } from "node:timers/promises";
import { expect, it } from "vitest";
import { compile } from "../../offline/compile.js";
import { SimulatedDevice } from "../../src/loop/index.js";
import { UNTUNED } from "../support/fly.js";
import { memoryLink } from "./support/memory.js";
import { ROOM } from "./support/models.js";

const limits = [{ step: 1, inputs: { pump: { max: 2 } } }];
const prices = [{ step: 2, value: [0.7, 0.1] }];
const { model } = compile({ ...ROOM, scenario: { steps: 4, limits, prices } }, UNTUNED);

async function answer(seqs: number[]) {
  const [link, rows] = [memoryLink(), []];
  const ended = new SimulatedDevice(model, { link, lockstep: true, onSample: (row) => rows.push(row) }).run();
  await setImmediate();
  for (const seq of seqs) link.receive({ seq, status: "solved", plan: [[0, 0]] });
  return { rows, summary: await ended };
}

it("the plant's trace has the scenario's limits and prices from the step that they fall due", async () => {
  const { rows } = await answer([0, 1, 2, 3]);
  expect(rows.map((row) => row.limits?.max.slice(0, 2))).toEqual([undefined, [2, 3], [2, 3], [2, 3]]);
  expect(rows.map((row) => row.prices)).toEqual([undefined, undefined, [0.7, 0.1], [0.7, 0.1]]);
});

it("in lockstep, the answer to a repeated measurement is not called late", async () => {
  const { summary } = await answer([0, 0, 1, 1, 2, 3]);
  expect([summary.samples, summary.dropped]).toEqual([4, {}]);
});
