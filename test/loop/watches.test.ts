// Whenever the loop is not closed, or not as the model says, the user hears of it; and of nothing when all is well.
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { compile } from "../../offline/compile.js";
import { loopFailures } from "../../cli/live/view.js";
import { replayLog } from "../../src/loop/index.js";
import { RateWatch } from "../../src/loop/watches/rate.js";
import { SimulatedPlant } from "../../src/plant/plant.js";
import { Random } from "../../src/random.js";
import { scratchFolder } from "../support/cli.js";
import { UNTUNED } from "../support/fly.js";
import { startLoop } from "./support/memory.js";
import { HEATER } from "./support/models.js";

const wave = Array.from({ length: 12 }, (_, i) => ({ step: 5 * i, state: [i % 2 ? 1 : 3] }));
const heater = (more = {}) => compile({ ...HEATER, scenario: { steps: 1000, reference: wave }, ...more }, UNTUNED);
const plain = heater();

/** `device` gives the input that acts in sample k, from the commands so far, and may say that it is in manual. */
async function fly(compiled, device: (k: number, sent: number[]) => number | { manual: number }, samples = 60) {
  const { ask, loop, notices, link } = await startLoop(compiled, { scenario: true, lockstep: true });
  link.commandAdvice = "check the cable";
  const plant = new SimulatedPlant(compiled.model);
  const sent = [];
  let [manual, noticedAt] = [undefined, undefined];
  for (let seq = 0; seq < samples; seq++) {
    sent.push(
      (await ask({ seq, readings: [...plant.measurement], applied: [...plant.appliedInput], manual })).plan[0][0],
    );
    if (loop.summary().notActing) noticedAt ??= seq;
    const input = device(seq, sent);
    manual = typeof input === "object";
    plant.advance([manual ? input.manual : input], { delayed: false });
  }
  return {
    notices: notices.slice(1),
    noticedAt,
    summary: loop.summary(),
    failures: loopFailures(loop.summary()).filter(Boolean),
  };
}

describe("commands that never act", () => {
  const slow = { inputs: [{ ...HEATER.inputs[0], maxMove: 0.02, minMove: -0.02 }] };
  it.each([
    ["from the start", {}, 0],
    ["from the middle of a run", {}, 20],
    ["with a delay", { delay: 2 }, 20],
    ["under a move limit of a third of a percent", slow, 0],
    ["on an input with no limits", { inputs: [{ name: "power" }] }, 0],
    ["on an input whose limits are only nominal", { inputs: [{ name: "power", min: -1e6, max: 1e6 }] }, 0],
  ])("are noticed within a horizon %s, and fail the run", async (_, changes, from) => {
    const delay = changes.delay ?? 0;
    const { noticedAt, failures, notices } = await fly(heater(changes), (k, sent) =>
      k < from ? (sent[k - delay] ?? 0) : 0,
    );
    expect(noticedAt - from).toBeGreaterThan(1);
    expect(noticedAt - from).toBeLessThanOrEqual(HEATER.horizon);
    expect(failures).toEqual([expect.stringMatching(/^commands do not act.*check the cable$/)]);
    expect(notices).toEqual(failures);
  });

  it("are noticed when every second measurement is lost too", async () => {
    const { ask, loop } = await startLoop(plain, { scenario: true, lockstep: true });
    for (let seq = 0; seq <= 8; seq += 2) await ask({ seq, readings: [0], applied: [0] });
    expect(loop.summary().notActing).toContain("another input");
  });

  it("fail a run that is shorter than a horizon", async () => {
    const { ask, ended } = await startLoop(heater({ horizon: 20 }), { scenario: true, steps: 7 });
    for (let seq = 0; seq < 7; seq++) await ask({ seq, readings: [0], applied: [0] });
    expect((await ended).notActing).toContain("since sample 0");
  });

  it("get a notice when they are every second one", async () => {
    const { notices, summary, failures } = await fly(plain, (k, sent) => (k % 2 ? sent[k] : 0));
    expect(notices).toEqual([expect.stringContaining(`only partly closed: ${summary.partlyActing}`)]);
    expect(failures).toEqual([]);
  });

  it("are no failure once they act again", async () => {
    const { notices, failures } = await fly(plain, (k, sent) => (k < 20 ? 0 : sent[k]));
    expect(notices).toEqual([expect.stringContaining("do not act"), "sample 21: commands act again"]);
    expect(failures).toEqual([]);
  });

  it("are told from commands that act late, whose mend is the model's delay", async () => {
    const { notices, summary } = await fly(plain, (k, sent) => sent[k - 1] ?? 0);
    expect([notices, summary.observedDelay]).toEqual([[expect.stringContaining("set delay: 1 in the model")], 1]);
  });

  it("are not made up from a device in manual", async () => {
    const { notices, failures, summary } = await fly(plain, (k, sent) => (k < 10 ? sent[k] : { manual: 4.5 }));
    expect(notices).toEqual(["sample 11: the device is in manual"]);
    expect([failures, summary.manual.samples]).toEqual([[], 49]);
  });

  it("are not made up from three lost commands at a limit that the device falls just short of", async () => {
    const { ask, loop } = await startLoop(heater({ horizon: 20 }), { lockstep: true });
    for (let seq = 0; seq < 30; seq++)
      await ask({ seq, readings: [seq >= 10 && seq < 13 ? 0 : -100], applied: [4.98] });
    expect(loop.summary().notActing).toBeUndefined();
  });

  it("are not blamed on the sensor of a plant that rests in manual", async () => {
    expect((await fly(plain, () => ({ manual: 0 }))).notices).toEqual(["sample 1: the device is in manual"]);
  });

  it.each([
    ["floats", (u) => Math.fround(u)],
    ["two decimals", (u) => Number(u.toFixed(2))],
    ["an 8-bit PWM that rounds down", (u) => -1 + (Math.floor(((u + 1) / 6) * 255) / 255) * 6],
    ["a lost command now and then", (u, k) => (k % 7 < 2 ? 0 : u)],
  ])("are not made up from %s", async (_, spoil) => {
    expect((await fly(plain, (k, sent) => spoil(sent[k], k), 200)).notices).toEqual([]);
  });
});

describe("an actuator that cannot follow", () => {
  it.each([
    ["a limit of its own", (k, sent) => Math.min(sent[k], 0.5), "if power can go no further, set max: 0.5"],
    ["a slow slew", (k) => 0.1 * k, "if power can move no faster, give it minMove and maxMove"],
  ])("is told from a dead link: %s", async (_, device, mend) => {
    const { notices } = await fly(heater({ scenario: HEATER.scenario }), device);
    expect(notices[0]).toContain(mend);
  });
});

describe("a calm controller", () => {
  const calm = compile(
    {
      ...{ sampleTime: 1, horizon: 30, plant: { time: "discrete", A: [[0.9]], B: [[0.05]], C: [[1]] } },
      ...{ inputs: [{ name: "heater", min: 0, max: 100 }], weights: { output: 1, move: 300 } },
      ...{ estimator: { measurementNoise: 0.01 }, offsetFree: true },
    },
    UNTUNED,
  );
  /** Holds 20.3 for 400 samples and then 21.6, and gives the mean of the last 200 readings. */
  async function hold(render: (u: number, k: number, last: number) => number, log?: string) {
    const { ask, loop, notices, stop } = await startLoop(calm, { lockstep: true, log });
    let [y, u, sum] = [0, 0, 0];
    for (let seq = 0; seq < 900; seq++) {
      if (seq % 400 === 0) loop.setReference({ output: [seq ? 21.6 : 20.3] });
      u = render((await ask({ seq, readings: [y], applied: [u] })).plan[0][0], seq, u);
      y = 0.9 * y + 0.05 * u;
      if (seq >= 700) sum += y;
    }
    return { mean: sum / 200, notices: notices.slice(1), summary: loop.summary(), stop };
  }

  it.each([
    ["whole percents, rounded down", Math.floor],
    ["whole percents", Math.round],
    ["an 8-bit PWM", (u) => Math.floor(2.55 * u) / 2.55],
    ["steps of 2.5%", (u) => 2.5 * Math.round(u / 2.5)],
  ])("leaves no offset, and raises no alarm, on a device that takes %s", async (_, render) => {
    const { mean, notices } = await hold((u) => render(u));
    expect(Math.abs(mean - 21.6)).toBeLessThan(0.05);
    expect(notices).toEqual([]);
  });

  it("notices a device that goes deaf, though each of its moves could be rounding", async () => {
    const { summary, notices } = await hold((u, k, last) => (k < 390 ? u : last));
    expect(summary.notActing).toMatch(/^commands do not act: since sample 4\d\d .* in manual$/);
    expect(notices[0]).toBe(summary.notActing);
  });

  it("replays exactly on a device that rounds", async () => {
    const log = join(scratchFolder(), "rounded.jsonl");
    await (await hold((u) => Math.floor(u), log)).stop();
    expect(await replayLog(log)).toMatchObject({ samples: 900, largestDifference: 0 });
  });
});

describe("a device that does not report its input", () => {
  const steady = heater({ scenario: HEATER.scenario });
  async function notices(actsFrom: number) {
    const { ask, loop, notices } = await startLoop(steady, { scenario: true, lockstep: true });
    const random = new Random(5);
    for (let [seq, x] = [0, 0]; seq < 40; seq++) {
      const { plan } = await ask({ seq, readings: [x + 0.01 * random.uniform()] });
      x = 0.9 * x + 0.1 * (seq < actsFrom ? 0 : plan[0][0]);
    }
    return [notices.slice(1), loop.summary().noResponse, loopFailures(loop.summary()).filter(Boolean)];
  }
  const doubt = expect.stringContaining("x1 has not moved");

  it("is doubted, once, if the plant never stirs", async () => expect(await notices(99)).toEqual([[doubt], doubt, []]));
  it("is trusted again once it does", async () => expect(await notices(20)).toEqual([[doubt], undefined, []]));
  it("is not doubted if all is well", async () => expect(await notices(0)).toEqual([[], undefined, []]));
});

it("a reference that has no weight gets one notice", async () => {
  const { loop, notices } = await startLoop(plain);
  for (const reference of [{ state: [1] }, { state: [1], output: [1] }, { output: [1] }, { output: [2] }])
    loop.setReference(reference);
  expect(notices.slice(1)).toEqual([expect.stringMatching(/for output does nothing.*give state or input/)]);
});

describe("the device's rate", () => {
  function watch(sampleTime: number, arrival: (seq: number) => number, samples = 2000) {
    const notices = [];
    const rate = new RateWatch(sampleTime, (text) => notices.push(text));
    let noticedAt;
    for (let seq = 0; seq < samples; seq++) {
      rate.add(seq, 1000 * arrival(seq));
      if (rate.wrong) noticedAt ??= arrival(seq);
    }
    return { notices, noticedAt, wrong: rate.wrong };
  }

  it.each([
    [2, 0.05, 0.5],
    [0.05, 2, 12],
    [0.05, 0.06, 3],
    [0.001, 0.0007, 3],
  ])("against a sampleTime of %f s, one of %f s is noticed once, within %f s", (sampleTime, period, within) => {
    const { notices, noticedAt, wrong } = watch(sampleTime, (seq) => seq * period);
    expect(notices).toEqual([expect.stringContaining("sampleTime")]);
    expect(noticedAt).toBeLessThanOrEqual(within);
    expect(wrong).toEqual({ sampleTime, observed: expect.closeTo(period, 9) });
  });

  const random = new Random(3);
  it.each([
    ["a resonator that is 1% off", (seq) => seq * 0.0505],
    ["up to 120 ms of jitter", (seq) => seq * 0.05 + 0.12 * random.uniform()],
    [
      "a stall of 3 s, caught up at twice the rate",
      (seq) => (seq < 100 ? seq * 0.05 : Math.max(seq * 0.05, 8 + (seq - 100) * 0.025)),
    ],
    ["a pause of 10 s", (seq) => seq * 0.05 + (seq < 100 ? 0 : 10)],
  ])("is not called wrong for %s", (_, arrival) => expect(watch(0.05, arrival).notices).toEqual([]));

  it("is in the summary, and is no failure", async () => {
    const { ask, loop } = await startLoop(heater({ sampleTime: 2 }));
    for (let seq = 0; seq < 10; seq++) await ask({ seq, readings: [0] });
    expect(loop.summary().wrongRate.observed).toBeLessThan(1);
    expect(loopFailures(loop.summary()).filter(Boolean)).toEqual([]);
  });
});
