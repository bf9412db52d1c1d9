// Changes to a running loop. The expected inputs are those of a plain Controller that is told the same by its own calls.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { compile } from "../../offline/compile.js";
import { Controller } from "../../src/controller/controller.js";
import { replayLog } from "../../src/loop/index.js";
import { SimulatedPlant } from "../../src/plant/plant.js";
import { simulate } from "../../src/plant/simulate.js";
import { aircraft } from "../links/support/models.js";
import { scratchFolder } from "../support/cli.js";
import { UNTUNED } from "../support/fly.js";
import { startLoop } from "./support/memory.js";
import { ROOM } from "./support/models.js";

const room = compile(ROOM, UNTUNED);
const near = (values) => Array.from(values, (value: number) => expect.closeTo(value, 7));
const SAMPLES = 20;

afterEach(() => void vi.useRealTimers());

/** The loop's inputs from a device whose count starts at 100. Every such run must also replay exactly. */
async function throughLoop(changes: Record<number, object[]>, compiled = room) {
  const log = join(scratchFolder(), "log");
  const { ask, loop, stop, notices } = await startLoop(compiled, { log });
  const plant = new SimulatedPlant(compiled.model);
  const inputs = [];
  for (let k = 0; k < SAMPLES; k++) {
    changes[k]?.forEach((change) => loop.change(change));
    inputs.push((await ask({ seq: 100 + k, readings: [...plant.measurement] })).plan[0]);
    plant.advance(inputs[k]);
  }
  await stop();
  vi.useRealTimers();
  expect(await replayLog(log)).toMatchObject({ samples: SAMPLES, differences: 0, unfinished: false });
  return { inputs, notices };
}

function throughLibrary(calls: Record<number, (controller: Controller) => void>, compiled = room) {
  const controller = new Controller(compiled);
  const plant = new SimulatedPlant(compiled.model);
  return Array.from({ length: SAMPLES }, (_, k) => {
    calls[k]?.(controller);
    const { u } = controller.step(plant.measurement);
    plant.advance(u);
    return near(u);
  });
}

const undisturbed = throughLibrary({});
const WARMER = { states: { room: { min: 21 } } };

describe.each([
  [
    "a forecast, by name and by the device's count",
    { disturbances: { value: [8], preview: [{ seq: 109, value: { outside: -15 } }] } },
    (controller) =>
      controller.scheduleDisturbances([
        { step: 0, value: [8] },
        { step: 6, value: [-15] },
      ]),
  ],
  [
    "a bare list of prices ahead",
    {
      prices: [
        { step: 5, value: [9, 0.5] },
        { step: 2, value: [0.01, 0.5] },
      ],
    },
    (controller) =>
      controller.schedulePrices([
        { step: 2, value: [0.01, 0.5] },
        { step: 5, value: [9, 0.5] },
      ]),
  ],
  ["one price by name", { prices: { value: { pump: 3 } } }, (controller) => controller.setPrices([3, 0.5])],
  [
    "limits now and ahead",
    { limits: { inputs: { stove: { max: 1 } }, preview: [{ step: 8, ...WARMER }] } },
    (controller) => {
      controller.setLimits({ inputs: { stove: { max: 1 } } });
      controller.scheduleLimits([{ step: 8, ...WARMER }]);
    },
  ],
  [
    "a reference by name",
    { reference: { state: { room: 60 } } },
    (controller) => controller.setReference({ state: [60] }),
  ],
  [
    "other spellings of a limit",
    { Limits: { States: { room: { MIN: "21" } }, inputs: [{ max_move: [0.5] }] } },
    (controller) => controller.setLimits({ ...WARMER, inputs: [{ maxMove: 0.5 }] }),
  ],
  ["other spellings of a vector", { prices: "[3; 0.5]" }, (controller) => controller.setPrices([3, 0.5])],
  ["an input in manual", { manual: { stove: 2.5 } }, (controller) => controller.setManual({ stove: 2.5 })],
])("%s", (_, change, call) => {
  it("acts as the library's call does, and replays", async () => {
    const { inputs } = await throughLoop({ 3: [change] });
    expect(inputs).toEqual(throughLibrary({ 3: call }));
    expect(inputs).not.toEqual(undisturbed);
  });
});

describe("an adjustable model", () => {
  const adjustable = compile({ ...ROOM, adjustable: true }, UNTUNED);
  const leaky = { A: [[0.8]], B: [[0.6, 0.1]] };

  it.each([
    [{ weights: { state: "3", input: Float64Array.of(0.5, 2) } }, { weights: { state: 3, input: [0.5, 2] } }],
    [{ plant: { A: 0.8, b: "[0.6 0.1]" } }, { plant: { ...ROOM.plant, ...leaky } }],
    [{ plant_ahead: [leaky, leaky] }, { plant: { ...ROOM.plant, ...leaky } }],
  ])("takes %j as if compiled with it, and replays", async (change, changed) => {
    const log = join(scratchFolder(), "log");
    const { ask, loop, stop } = await startLoop(adjustable, { log, scenario: true });
    const fresh = await startLoop(compile({ ...ROOM, ...changed }, UNTUNED), { scenario: true });
    const first = await ask({ seq: 0, session: 1, readings: [18], disturbances: [5] });
    loop.change(change);
    const restart = { seq: 0, session: 2, readings: [18], disturbances: [5] };
    const { plan } = await ask(restart);
    expect(plan.flat()).toEqual(near((await fresh.ask(restart)).plan.flat()));
    expect(plan.flat()).not.toEqual(near(first.plan.flat()));
    await stop();
    expect(await replayLog(log)).toMatchObject({ samples: 2, differences: 0 });
  });
});

it("a new forecast replaces the old, and it is said when one runs out", async () => {
  const ahead = (step, outside) => ({ disturbances: [{ step, value: [outside] }] });
  const { inputs, notices } = await throughLoop({ 0: [ahead(9, -20)], 4: [ahead(3, 10)] });
  const expected = throughLibrary({
    0: (controller) => controller.scheduleDisturbances([{ step: 9, value: [-20] }]),
    4: (controller) => controller.scheduleDisturbances([{ step: 3, value: [10] }]),
  });
  expect(inputs).toEqual(expected);
  expect(notices.filter((text) => text.includes("run out"))).toEqual([
    expect.stringContaining("sample 107: the disturbances"),
  ]);
});

describe("an entry with a time of day", () => {
  const SIX = "2031-01-31T06:00:00+01:00";
  const hoursBefore = (hours) => vi.useFakeTimers({ toFake: ["Date"], now: Date.parse(SIX) - hours * 3.6e6 });

  it("falls on the nearest sample, also in a replay on another day", async () => {
    hoursBefore(2.1);
    const { inputs } = await throughLoop({ 0: [{ limits: { preview: [{ time: SIX, ...WARMER }] } }] });
    expect(inputs).toEqual(throughLibrary({ 0: (controller) => controller.scheduleLimits([{ step: 8, ...WARMER }]) }));
  });

  it("outlasts a restart of the device, unlike one by step, whose loss is told", async () => {
    const { ask, loop, notices } = await startLoop(room);
    hoursBefore(5);
    loop.change({ limits: { preview: [{ time: SIX, ...WARMER }] } });
    loop.change({ prices: [{ step: 3, value: [50, 50] }] });
    await ask({ seq: 70, session: 1, readings: [18] });
    hoursBefore(1);
    const controller = new Controller(room);
    controller.scheduleLimits([{ step: 4, ...WARMER }]);
    controller.step([18]);
    expect((await ask({ seq: 0, session: 2, readings: [18] })).plan.flat()).toEqual(near(controller.plan()));
    expect(notices.join()).toMatch(/the prices ahead .* are dropped/);
  });
});

it("an input goes to manual where it is, keeps its move limit, and comes back without a bump", async () => {
  const changes = { 0: [{ limits: WARMER }], 3: [{ manual: { pump: true } }], 6: [{ manual: { pump: 0 } }] };
  const { inputs } = await throughLoop({ ...changes, 12: [{ manual: { pump: false } }] });
  const pump = inputs.map(([value]) => value);
  expect(pump.slice(0, 14)).toEqual(near([1, 2, 3, 3, 3, 3, 2, 1, 0, 0, 0, 0, 1, 2]));
  expect(inputs[10][1]).toBeCloseTo(3, 9);
});

it("a limit that falls due across one set meanwhile never lifts the max", async () => {
  const ahead = { limits: { preview: [{ step: 4, inputs: { stove: { min: 2 } } }] } };
  const { inputs } = await throughLoop({ 0: [ahead], 2: [{ limits: { inputs: { stove: { max: 0.5 } } } }] });
  expect(inputs.slice(4).map(([, stove]) => stove)).toEqual(near(Array(SAMPLES - 4).fill(0.5)));
});

it("the scenario's limits, prices and forecast give simulate's flight, again after a restart", async () => {
  const schedules = {
    disturbances: [
      { step: 0, value: [5] },
      { step: 20, value: [-12] },
    ],
    forecast: {
      disturbances: [
        { step: 0, value: [5] },
        { step: 17, value: [-5] },
      ],
      prices: [
        { step: 7, value: [3, 0.1] },
        { step: 25, value: [0, 1] },
      ],
    },
    limits: [{ step: 14, ...WARMER }],
    prices: [{ step: 10, value: [2, 0.3] }],
  };
  const compiled = compile({ ...ROOM, scenario: { ...ROOM.scenario, ...schedules } }, UNTUNED);
  const { rows } = simulate(new Controller(compiled));
  const { ask } = await startLoop(compiled, { scenario: true, steps: Infinity });
  for (const session of [1, 2]) {
    for (const { step: seq, measurement: readings, disturbance: disturbances, input } of rows) {
      expect((await ask({ seq, session, readings, disturbances })).plan[0]).toEqual(near(input));
    }
  }
});

it("stop ends the run on the safe input, and is in the log", async () => {
  const log = join(scratchFolder(), "log");
  const { ask, link, ended } = await startLoop(compile(aircraft(), UNTUNED), { log });
  await ask({ seq: 0, readings: [0, 0, 0, 1] });
  link.receive({ stop: true });
  expect(await ended).toMatchObject({ ended: "stopped" });
  expect(link.sent.at(-1)).toMatchObject({ status: "stopped", plan: [[0, 0]] });
  expect(readFileSync(log, "utf8")).toContain('"type":"stop"');
});

it.each([
  [{ refrence: {} }, "one of reference, limits"],
  [{ reference: {}, limits: {} }, "not reference and limits"],
  [{ reference: { sate: [1] } }, "sate"],
  [{ reference: { state: [null] } }, "reference.state[0]"],
  [{ reference: { state: { attic: 1 } } }, 'no "attic" there; it has "room"'],
  [{ reference: { state: [30], preview: [{ state: [0] }] } }, "either seq or step"],
  [
    { limits: { ...WARMER, preview: [{ step: 2, states: { room: { max: 20 } } }] } },
    "limits.preview[0].states.room.min (21) is above",
  ],
  [{ limits: { preview: [{ time: "2031-01-31T06:00:00", ...WARMER }] } }, "with its zone"],
  [{ disturbances: { value: [-30], preview: [{ step: 1 }] } }, "disturbances.preview[0] has no value"],
  [{ prices: { value: [9, 9], preview: [{ step: 1, value: [1] }] } }, "must be 2 finite numbers, for pump, stove"],
  [{ manual: { pump: 1, stove: 7 } }, "manual.stove is 7, outside its limits of 0 to 3"],
  [{ limits: { inputs: { max: 1 } } }, "inputs.max must be an object"],
  [{ weights: { state: 5 } }, "adjustable"],
  [{ stop: false }, "give true"],
])("%j is refused whole", async (change, message) => {
  const { ask, loop } = await startLoop(room);
  expect(() => loop.change(change)).toThrow(message);
  expect((await ask({ seq: 0, readings: [18] })).plan[0]).toEqual(undisturbed[0]);
});
