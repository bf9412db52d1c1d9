import { describe, expect, it } from "vitest";
import { compile } from "../../offline/compile.js";
import { Controller } from "../../src/controller/controller.js";
import { InputError } from "../../src/errors.js";
import { ControlLoop } from "../../src/loop/index.js";
import { aircraftWithSafeInput, SAFE } from "../links/support/models.js";
import { OVEN } from "../support/awkward-models.js";
import { errorOfPeak, exactLoop, readCase } from "../support/cases.js";
import { memoryLink, startLoop } from "./support/memory.js";

const aircraft = compile(aircraftWithSafeInput());
const exact = exactLoop("aircraft");
const at = (seq: number, more = {}) => ({ seq, readings: exact.states[seq], ...more });
const REST = [0, 0, 0, 0];

describe("sequence numbers", () => {
  it("a repeat gets the same command, whatever it holds, and a stale one gets none", async () => {
    const { ask, stop } = await startLoop(aircraft, { scenario: true });
    await ask(at(0));
    await ask(at(1));
    const command = await ask(at(2));
    expect(await ask(at(2, { readings: REST }))).toEqual(command);
    expect(await ask(at(1))).toBeUndefined();
    expect(await stop()).toMatchObject({ samples: 3, repeats: 1, dropped: { stale: 1 } });
  });

  it("the scenario is followed by number, from any start, across gaps and after a restart", async () => {
    const { ask, stop } = await startLoop(aircraft, { scenario: true });
    const numbers = [30, 31, 58, 63, 64, 0, 1, 60];
    const inputs = [];
    for (const seq of numbers) inputs.push((await ask(at(seq))).plan[0]);
    expect(
      errorOfPeak(
        inputs,
        numbers.map((seq) => exact.inputs[seq]),
      ),
    ).toBeLessThan(1e-6);
    expect(await stop()).toMatchObject({ restarts: 1, missedDeadlines: expect.toSatisfy((n) => n >= 26 + 4 + 58) });
  });

  it("a gap advances the plan, so move limits count from what the device has played", async () => {
    const model = readCase("aircraft-moves");
    const { ask } = await startLoop(compile(model), { scenario: true });
    const { plan } = await ask({ seq: 0, readings: REST });
    const [, flaperon] = (await ask({ seq: 4, readings: REST })).plan[0];
    const { maxMove } = model.inputs[1];
    expect(Math.abs(flaperon - plan[3][1])).toBeLessThanOrEqual(maxMove + 1e-9);
    expect(Math.abs(flaperon - plan[0][1])).toBeGreaterThan(maxMove);
  });

  it.each([
    [undefined, 20, 100],
    [undefined, 21, 10],
    [3, 4, 10],
  ])("on a link that carries %s steps, a gap to %i counts the move from what is left", async (steps, seq, expected) => {
    const { ask, link, loop } = await startLoop(compile(OVEN));
    link.playout = steps && { planSteps: steps, heldSamples: 0 };
    loop.setReference({ state: [60, 0] });
    const { plan } = await ask({ seq: 0, readings: [-1000, 0], applied: [100] });
    const left = expected === 100 ? plan[19][0] : 0;
    expect(left + 10).toBeCloseTo(expected, 9);
    const [heat] = (await ask({ seq, readings: [-1000, 0] })).plan[0];
    expect(heat).toBe(Math.min(100, left + 10));
  });

  it("a flood costs one solve, for the newest", async () => {
    const { ask, link, loop } = await startLoop(aircraft, { scenario: true });
    await ask(...exact.states.slice(0, 100).map((_, seq) => at(seq)));
    expect(link.sent.map(({ seq }) => seq)).toEqual([99]);
    expect(loop.summary()).toMatchObject({ samples: 1, dropped: { superseded: 99 } });
  });

  it("a restart at the number last answered is solved afresh", async () => {
    const { ask } = await startLoop(aircraft);
    const before = await ask({ seq: 3, session: 1, readings: [0, 0, 0, 1] });
    const after = await ask({ seq: 3, session: 2, readings: [0, 0, 0, -1] });
    expect(after.session).toBe(2);
    expect(after.plan[0][0]).toBeCloseTo(-before.plan[0][0], 9);
  });
});

describe("bad measurements", () => {
  it("are counted, noted once, and spoil nothing", async () => {
    const { ask, loop, notices } = await startLoop(aircraft, { scenario: true });
    for (let k = 0; k < 50; k++) {
      expect(await ask({ seq: 90, readings: [0, NaN, 0, 0] }, { seq: 90, readings: [1] })).toBeUndefined();
    }
    expect(errorOfPeak([(await ask(at(1))).plan[0]], [exact.inputs[1]])).toBeLessThan(1e-6);
    expect(loop.summary().dropped).toEqual({ "non-finite": 50, "wrong-length": 50 });
    expect(notices.filter((text) => text.startsWith("dropped"))).toHaveLength(2);
  });
});

describe("references", () => {
  const inputFor = (pitch: number) => {
    const controller = new Controller(aircraft);
    controller.setReference({ state: [0, 0, 0, pitch] });
    return [...controller.step(REST).u].map((u) => expect.closeTo(u, 9));
  };
  const pitch = (value: number, when = {}) => ({ state: [0, 0, 0, value], ...when });

  it("take effect when due, and outlast a restart, unlike those still ahead", async () => {
    const { ask, loop } = await startLoop(aircraft);
    const input = async (seq) => (await ask({ seq, readings: REST })).plan[0];
    loop.setReference({
      ...pitch(0.1),
      preview: [pitch(0.3, { seq: 45 }), pitch(0.2, { step: 2 }), pitch(0.4, { seq: 50 })],
    });
    for (const [seq, value] of [
      [40, 0.1],
      [41, 0.1],
      [42, 0.2],
      [46, 0.3],
      [0, 0.3],
      [55, 0.3],
    ]) {
      expect(await input(seq)).toEqual(inputFor(value));
    }
  });

  it("hold until the scenario's next change", async () => {
    const { ask, loop } = await startLoop(aircraft, { scenario: true });
    await ask(at(57));
    loop.setReference(pitch(0.1));
    expect((await ask({ seq: 59, readings: REST })).plan[0]).toEqual(inputFor(0.1));
    expect((await ask({ seq: 60, readings: REST })).plan[0]).toEqual(inputFor(0));
  });

  it("win over an earlier preview that falls due at the same sample", async () => {
    const { ask, loop } = await startLoop(aircraft);
    loop.setReference({ preview: [pitch(0.3, { step: 0 }), pitch(0.2, { step: 1 })] });
    loop.setReference(pitch(0.1));
    expect((await ask({ seq: 0, readings: REST })).plan[0]).toEqual(inputFor(0.1));
    expect((await ask({ seq: 1, readings: REST })).plan[0]).toEqual(inputFor(0.2));
  });

  it("change nothing when any part is wrong", async () => {
    const { ask, loop } = await startLoop(aircraft);
    const wrong = { ...pitch(1), preview: [{ step: 1, state: [1] }] };
    expect(() => loop.setReference(wrong)).toThrow("reference.preview[0].state must be 4 finite numbers");
    expect(() => loop.setReference({ sate: REST })).toThrow("sate");
    expect((await ask({ seq: 0, readings: REST })).plan[0]).toEqual(inputFor(0));
  });
});

describe("the end of a run", () => {
  const stopped = (seq: number) => ({ seq, status: "stopped", plan: [SAFE] });

  it("by stop sends the safe input, and answers with it while it lingers", async () => {
    const { ask, link, stop } = await startLoop(aircraft);
    await ask(at(5));
    const ended = stop();
    expect(await ask()).toEqual(stopped(5));
    expect(await ask(at(6))).toEqual(stopped(6));
    expect(await ended).toMatchObject({ ended: "stopped", samples: 1 });
    expect(link.closed).toBe(true);
  });

  it("by stop sends the model's safe input, even outside limits that have changed", async () => {
    const { ask, loop, stop } = await startLoop(aircraft);
    loop.setLimits({ inputs: [{ min: 20 }, { max: -20 }] });
    await ask(at(5));
    void stop();
    expect(await ask()).toEqual(stopped(5));
  });

  it("by stop reaches a device whose sensor has failed", async () => {
    const { ask, stop } = await startLoop(aircraft);
    const failed = (seq) => ({ seq, readings: [NaN, 0, 0, 0] });
    await ask(at(5));
    await ask(failed(6));
    void stop();
    expect(await ask()).toEqual(stopped(6));
    expect(await ask(failed(7))).toEqual(stopped(7));
  });

  it.each([
    [115, "finished"],
    [5, "lost"],
  ])("by a jump past the scenario from sample %i is %s", async (last, how) => {
    const { ask, ended } = await startLoop(aircraft, { scenario: true });
    await ask(at(last));
    expect(await ask({ seq: 1023, readings: REST })).toEqual(stopped(1023));
    expect((await ended).ended).toBe(how);
  });

  it("by the scenario leaves the last command its sample", async () => {
    const { ask, link, ended } = await startLoop(aircraft, { scenario: true });
    const last = await ask(at(119));
    expect(await ask(at(119))).toEqual(last);
    expect(await ended).toMatchObject({ ended: "finished" });
    expect(link.sent).toEqual([last, last, stopped(120)]);
  });

  it("is a failure if the device is already past the scenario", async () => {
    const { ask, ended } = await startLoop(aircraft, { scenario: true });
    expect(await ask({ seq: 500, readings: REST })).toEqual(stopped(500));
    expect(await ended).toMatchObject({ ended: "lost", cause: expect.stringContaining("restart the device") });
  });

  it("by the watchdog sends the safe input, and noise does not put it off", async () => {
    const { ask, link, ended } = await startLoop(aircraft, { timeout: 0.3 });
    await ask(at(5));
    while (!link.closed) await ask({ seq: 6, readings: [1] });
    expect(await ended).toMatchObject({ ended: "lost", cause: expect.stringMatching(/silent for 0.3 s.*1 readings/) });
    expect(link.sent.at(-1)).toEqual(stopped(5));
  });

  it("by an exception in a callback still sends the safe input", async () => {
    const onSample = () => {
      throw new Error("my bug");
    };
    const { ask, link, ended } = await startLoop(aircraft, { onSample });
    await ask(at(5));
    await expect(ended).rejects.toThrow("my bug");
    expect(link.sent.at(-1)).toEqual(stopped(5));
  });
});

it.each([
  [{ timeout: 0.01 }, "between two samples"],
  [{ timeout: NaN }, "timeout must be"],
  [{ steps: 0 }, "steps is 0"],
  [{ senario: true }, "senario"],
  [{ link: undefined }, "link must be"],
  [{ log: "/no/such/folder/log" }, "cannot be written"],
])("the options %j are refused", (options, message) => {
  const make = () => new ControlLoop(aircraft, { link: memoryLink(), ...options });
  expect(make).toThrow(InputError);
  expect(make).toThrow(message);
});
