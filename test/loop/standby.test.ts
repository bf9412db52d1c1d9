// One controller to a prefix, and a spare. TRIMTAB_MOMENTS=20 flies that many takeovers of each kind in place of two.
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { compile } from "../../offline/compile.js";
import { ControlLoop, replayLog, SimulatedDevice } from "../../src/loop/index.js";
import { SimulatedPlant } from "../../src/plant/plant.js";
import { Random } from "../../src/random.js";
import { aircraft, tanks } from "../links/support/models.js";
import { modelFile, start, startController, until } from "../links/support/processes.js";
import { aedes, cuttableCable, mosquitto, mqttClient } from "../links/support/wires.js";
import { scratchFolder } from "../support/cli.js";
import { UNTUNED } from "../support/fly.js";
import { findTool } from "../support/tools.js";
import { startLoop } from "./support/memory.js";
import { HEATER, ROOM } from "./support/models.js";
import { startOn } from "./support/on-broker.js";

const broker = findTool("mosquitto", "takeovers on mosquitto");
const heater = compile(HEATER, UNTUNED);

describe.for([
  { name: "aedes", available: true, listen: aedes },
  { name: "mosquitto", available: broker, listen: () => mosquitto(broker) },
])("on $name", ({ available, listen }) => {
  it.skipIf(!available)("a second controller refuses to start, and leaves the first and its status alone", async () => {
    const { url } = await listen();
    const first = await startOn(`${url}/rig`, heater);
    const { ask, heard } = await mqttClient(url);
    const second = await start(["run", modelFile(heater), "--link", `${url}/rig`]).ended;
    expect(second).toMatchObject({ status: 2, stderr: expect.stringMatching(/already running.*--standby/) });
    await ask({ seq: 0, x: [0] });
    expect(heard("status").map(({ state }) => state)).toEqual(["online"]);
    expect(first.loop.summary().samples).toBe(1);
  });

  it.skipIf(!available)("of two that start together, one goes on", async () => {
    const link = `${(await listen()).url}/rig`;
    const loops = [0, 1].map(() => new ControlLoop(heater, { link }));
    const runs = loops.map((loop) => loop.run().catch((error) => ({ cause: error.message })));
    expect((await Promise.race(runs)).cause).toContain("another controller");
    const { ask, heard } = await mqttClient(link.replace(/\/rig$/, ""));
    for (const seq of [0, 1, 2]) await ask({ seq, x: [0] });
    expect(heard("command").map(({ seq }) => seq)).toEqual([0, 1, 2]);
    expect(heard("status").at(-1).state).toBe("online");
    loops.forEach((loop) => loop.stop());
    await Promise.all(runs);
  });
});

describe.skipIf(!broker)("a frozen controller", () => {
  async function succeed() {
    const { url } = await mosquitto(broker);
    const frozen = await startController([modelFile(heater), "--link", `${url}/rig`, "--timeout", "0"]);
    const client = await mqttClient(url);
    await client.ask({ seq: 0, x: [0] });
    frozen.child.kill("SIGSTOP");
    await startOn(`${url}/rig`, heater);
    expect(await client.ask({ seq: 1, x: [0] })).toMatchObject({ seq: 1, status: "solved" });
    return { url, frozen, ...client };
  }

  it("is succeeded, and its late will does not leave the status offline", async () => {
    const { url, frozen, heard } = await succeed();
    await frozen.kill();
    await until(
      () => heard("status").some(({ cause }) => cause === "lost") && heard("status").at(-1).state === "online",
    );
    const latecomer = await mqttClient(url);
    expect((await until(() => latecomer.heard("status")[0])).state).toBe("online");
  });

  it("gives way when it wakes, with no command and no word on the status", async () => {
    const { frozen, ask, heard } = await succeed();
    expect(await frozen.kill("SIGCONT")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("has taken over"),
    });
    await ask({ seq: 2, x: [0] });
    expect(heard("command").map(({ seq }) => seq)).toEqual([0, 1, 2]);
    expect(heard("status").map(({ state }) => state)).toEqual(["online", "online"]);
  });
});

describe.skipIf(!broker)("a standby that joins in mid-run", () => {
  const biased = tanks();
  const room = { ...ROOM, sampleTime: 0.05, adjustable: true };
  it.each([
    [
      "learnt offsets and commands on their way",
      biased,
      [{ reference: { output: [13, 12] } }, { limits: { inputs: [{ max: 3.4 }] } }],
    ],
    ["changed weights and plants", room, [{ weights: { state: 2 } }, { plant: { A: 0.9 } }, { weights: { input: 1 } }]],
    [
      "forecasts and manual inputs",
      room,
      [
        { prices: [{ step: 22, value: [4, 0.1] }] },
        { manual: { stove: 1 } },
        { limits: { preview: [{ step: 15, states: [{ min: 21 }] }] } },
      ],
    ],
  ])("takes over %s with no bump, and its log replays", async (_, model, [before, ...after]) => {
    const compiled = compile(model, UNTUNED);
    const { url } = await mosquitto(broker);
    const [link, log] = [`${url}/rig`, join(scratchFolder(), "log")];
    const [active, alone] = [await startOn(link, compiled), await startLoop(compiled)];
    const { publish, heard } = await mqttClient(url);
    const plant = new SimulatedPlant(compiled.model);
    let standby;
    for (let seq = 0; seq < 35; seq++) {
      for (const change of { 3: [before], 15: after }[seq] ?? [])
        [active, alone].forEach(({ loop }) => loop.change(change));
      if (seq === 10) await (standby = await startOn(link, compiled, { standby: true, log })).says("following");
      if (seq === 16)
        await until(() => heard("controllers").filter(({ type }) => type === "change").length > after.length);
      if (seq === 20) await active.stop();
      if (seq === 15) await sleep(50);
      const [readings, disturbances] = [[...plant.measurement], [...plant.disturbance]];
      await publish("measurement", {
        seq,
        [compiled.model.measures === "state" ? "x" : "y"]: readings,
        d: disturbances,
      });
      const { u } = await until(() => heard("command").find((command) => command.seq === seq));
      const expected = (await alone.ask({ seq, readings, disturbances })).plan[0];
      expect(u, `sample ${seq}`).toEqual(expected.map((value) => expect.closeTo(value, 8)));
      plant.advance(u);
    }
    expect((await standby.stop()).standby).toMatchObject({ takeovers: 1, followed: 10 });
    expect(await replayLog(log)).toMatchObject({ samples: 25, differences: 0 });
  });

  it("with other weights counts its first move from the active one's last input", async () => {
    const moves = { inputs: [{ ...HEATER.inputs[0], maxMove: 0.1, minMove: -0.1 }], delay: 1 };
    const { url } = await mosquitto(broker);
    const active = await startController([modelFile({ ...HEATER, ...moves }), "--link", `${url}/rig`, "--scenario"]);
    const lazy = compile({ ...HEATER, ...moves, weights: { state: 1e-3, input: 1 } }, UNTUNED);
    await (await startOn(`${url}/rig`, lazy, { standby: true })).says("following");
    const { ask } = await mqttClient(url);
    for (let seq = 0; seq < 10; seq++) expect((await ask({ seq, x: [0] })).u[0]).toBeCloseTo(0.1 * (seq + 1), 9);
    await active.kill();
    expect((await ask({ seq: 10, x: [0] })).u[0]).toBeCloseTo(0.9, 9);
  });

  it("that is cut off between a measurement and its command does not take that for silence", async () => {
    const { url, port } = await mosquitto(broker);
    const cable = await cuttableCable(port);
    const active = await startController([modelFile({ ...HEATER, sampleTime: 0.4 }), "--link", `${url}/rig`]);
    const standby = await startOn(
      `mqtt://127.0.0.1:${cable.port}/rig`,
      compile({ ...HEATER, sampleTime: 0.4 }, UNTUNED),
      { standby: true },
    );
    const { ask } = await mqttClient(url);
    /** The active one takes a moment over it, but far less than a standby's patience. */
    const askSlowly = async (seq: number, meanwhile: () => unknown) => {
      active.child.kill("SIGSTOP");
      const answer = ask({ seq, x: [0] });
      await until(() => standby.loop.latest()?.step === seq);
      await meanwhile();
      active.child.kill("SIGCONT");
      await answer;
    };
    await askSlowly(0, cable.cut);
    await standby.says("connected again");
    await sleep(1000);
    await askSlowly(1, () => sleep(100));
    expect(standby.loop.summary().standby.takeovers).toBe(0);
  });

  it("ends with the active one on stop, and takes nothing over", async () => {
    const { url } = await mosquitto(broker);
    const active = await startOn(`${url}/rig`, heater);
    const standby = await startOn(`${url}/rig`, heater, { standby: true });
    const { ask, heard } = await mqttClient(url);
    await ask({ seq: 0, x: [0] });
    active.loop.change({ stop: true });
    expect(await standby.ended).toMatchObject({ ended: "stopped", standby: { takeovers: 0 } });
    await active.ended;
    expect(heard("command").at(-1)).toMatchObject({ status: "stopped", u: [-0.75] });
  });
});

describe.skipIf(!broker).each(["killed", "frozen and woken"])("the aircraft's controller is %s", (fate) => {
  const compiled = compile(aircraft());
  const random = new Random(fate.length);
  const moments = Array.from({ length: Number(process.env.TRIMTAB_MOMENTS ?? 2) }, () => ({
    sample: 1 + Math.floor(105 * random.uniform()),
    into: 50 * random.uniform(),
    frozen: 200 + 400 * random.uniform(),
  }));

  it.each(moments)(
    "in sample $sample: the standby takes over, and attack stays within 0.51°",
    async ({ sample, into, frozen }) => {
      const { url } = await mosquitto(broker);
      const steps = Math.min(120, sample + 30);
      const active = await startController([modelFile(compiled), "--link", `${url}/rig`, "--scenario"]);
      // The length of its plans tells its commands from the first one's.
      const standby = await startOn(`${url}/rig?plan=9`, compiled, { standby: true, scenario: true });
      const { heard } = await mqttClient(url);
      const strike = async () => {
        await sleep(into);
        active.child.kill(fate === "killed" ? "SIGKILL" : "SIGSTOP");
        await sleep(frozen);
        active.child.kill("SIGCONT");
      };
      const rows = [];
      const onSample = (row) => rows.push(row) === sample && void strike();
      const flight = await new SimulatedDevice(compiled.model, { link: `${url}/rig`, steps, onSample }).run();

      expect(flight).toMatchObject({ ended: "finished", onSafeInput: 0 });
      expect(Math.max(...rows.map(({ state }) => Math.abs(state[1])))).toBeLessThanOrEqual(0.51);
      expect(standby.loop.summary().standby).toMatchObject({ active: true, takeovers: 1 });
      const senders = heard("command")
        .filter(({ status }) => status !== "stopped")
        .map(({ plan }) => (plan.length === 10 ? "a" : "b"));
      expect(senders.join("")).toMatch(/^a+b+$/);
      if (fate !== "killed")
        expect(await active.ended).toMatchObject({ status: 1, stderr: expect.stringContaining("gave way") });
    },
  );
});
