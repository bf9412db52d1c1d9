// What a real rig adds, from a device that the test plays over each link, and then from the log.
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { compile } from "../../offline/compile.js";
import { Controller } from "../../src/controller/controller.js";
import { createDeviceLink } from "../../src/links/create.js";
import { layoutOf } from "../../src/links/layout.js";
import { ControlLoop, replayLog } from "../../src/loop/index.js";
import { tanks } from "../links/support/models.js";
import { until } from "../links/support/processes.js";
import { aedes, mqttClient, serialCable, textPort } from "../links/support/wires.js";
import { scratchFolder } from "../support/cli.js";
import { findTool } from "../support/tools.js";

const socat = findTool("socat", "estimators, disturbances and applied inputs over a serial link");
const compiled = compile(tanks());

async function start(link: string) {
  const log = join(scratchFolder(), "run.jsonl");
  const notices = [];
  const loop = new ControlLoop(compiled, { link, log, timeout: 0, onNotice: (text) => notices.push(text) });
  const ended = loop.run();
  const stop = () => (loop.stop(), ended);
  onTestFinished(async () => void (await stop()));
  await until(() => notices.includes("ready for measurements"));
  return { stop, log };
}

/** Each returns the controller's link, and a way to trade a measurement for an input. */
const DEVICES = {
  async mqtt() {
    const { url } = await aedes();
    const { ask } = await mqttClient(url);
    const trade = async ({ seq, readings: y, disturbances: d, applied: u }) => (await ask({ seq, y, d, u })).u;
    return { link: `${url}/rig`, trade };
  },
  async text() {
    const { host, board } = await serialCable(socat);
    const port = await textPort(board);
    const trade = async ({ seq, readings, disturbances = [], applied }) => {
      const values = [seq, ...readings, ...disturbances].map((value) => (Number.isNaN(value) ? "" : value));
      port.write(`${values.join()}${applied ? `;${applied.join()}` : ""}\n`);
      return (await port.answer(seq)).split(",").slice(1).map(Number);
    };
    return { link: `serial:${host}?format=text`, trade };
  },
  async binary() {
    const { host, board } = await serialCable(socat);
    const port = await createDeviceLink(`serial:${board}`, layoutOf(compiled.model));
    const inputs = new Map();
    await port.open({ message: ({ seq, plan }) => void inputs.set(seq, plan[0]), down() {} });
    onTestFinished(() => port.close());
    const trade = (measurement) => (port.send(measurement), until(() => inputs.get(measurement.seq)));
    return { link: `serial:${host}`, trade };
  },
};

const MEASUREMENTS = [
  { seq: 0, readings: [10, 12], applied: [1, 4.5] },
  { seq: 1, readings: [10.1, 12.1], disturbances: [2] },
  { seq: 2, readings: [NaN, 12.2], disturbances: [NaN], applied: [0.7, 4] },
  { seq: 3, readings: [NaN, NaN] },
  { seq: 6, readings: [10.6, 12.4], disturbances: [1], applied: [2, 4] },
];

/** The same story, told to the library. */
function expectedInputs(holds: boolean) {
  const controller = new Controller(compiled);
  const gap = () => (holds ? controller.skipWith(2, { planSteps: 1, heldSamples: 2 }) : controller.skip(2));
  const preparations = [
    () => controller.reset({ input: [1, 4.5] }),
    () => controller.setDisturbance([2]),
    () => controller.setAppliedInput([0.7, 4]),
    () => {},
    () => [gap(), controller.setAppliedInput([2, 4]), controller.setDisturbance([1])],
  ];
  return MEASUREMENTS.map(({ readings }, k) => (preparations[k](), [...controller.step(readings).u]));
}

it.for(["mqtt", "text", "binary"])(
  "outputs, gaps, disturbances and applied inputs cross %s",
  async (kind, { skip }) => {
    skip(kind !== "mqtt" && !socat);
    const { link, trade } = await DEVICES[kind]();
    const { stop, log } = await start(link);
    const inputs = [];
    for (const measurement of MEASUREMENTS) inputs.push(await trade(measurement));
    expect(inputs).toEqual(expectedInputs(kind === "text"));
    // With no plan, the first pump was held through the gap, and now makes one move. The second reports 4, far from
    // what it was sent, so it moves from there: once for the delay, and once for this command.
    if (kind === "text") expect(inputs[4][0] - inputs[3][0]).toBeCloseTo(0.5, 12);
    expect(Math.abs(inputs[4][1] - 4)).toBeLessThanOrEqual(2 * 0.5);
    // Bumpless: one move from what the plant had, where the operating point is (3, 3).
    expect(Math.max(Math.abs(inputs[0][0] - 1), Math.abs(inputs[0][1] - 4.5))).toBeLessThanOrEqual(0.5);
    expect((await stop()).statuses).toEqual({ solved: 3, "bad-measurement": 2 });
    expect(await replayLog(log)).toMatchObject({ samples: 5, differences: 0 });
  },
);

describe("over MQTT", () => {
  const REST = [12.4, 12.7];

  it("a preview moves the input before the step, and limits change while running; both replay", async () => {
    const { url } = await aedes();
    const { ask, publish } = await mqttClient(url);
    const { stop, log } = await start(`${url}/rig`);
    expect((await ask({ seq: 0, y: REST })).u[0]).toBeCloseTo(3, 6);
    await publish("reference", { preview: [{ seq: 6, output: [15, 12.7] }] });
    const { u, plan } = await ask({ seq: 1, y: REST });
    expect(u[0]).toBeGreaterThan(3.1);
    expect(Math.max(...plan.map(([pump]) => pump))).toBeGreaterThan(3.8);
    await publish("limits", { inputs: { pump1: { max: 3.7 } } });
    const limited = await ask({ seq: 2, y: REST });
    expect(Math.max(...limited.plan.map(([pump]) => pump))).toBeCloseTo(3.7, 9);
    await stop();
    expect(await replayLog(log)).toMatchObject({ samples: 3, differences: 0 });
  });

  it("a wrong setting is answered on PREFIX/error, and changes nothing", async () => {
    const { url } = await aedes();
    const { ask, publish, heard } = await mqttClient(url);
    await start(`${url}/rig`);
    await publish("limits", { inputs: { pump1: { max: 2.9 }, pump3: { max: 1 } } });
    await publish("reference", { output: [15] });
    expect((await ask({ seq: 0, y: REST })).u[0]).toBeCloseTo(3, 6);
    expect(heard("error")).toEqual([
      { topic: "limits", reason: expect.stringContaining("pump3") },
      { topic: "reference", reason: expect.stringContaining("level1, level2") },
    ]);
  });
});
