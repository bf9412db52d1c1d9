// Every form of plant and every sensor fault, flown in lockstep over each link, gives simulate's flight and replays.
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { compile } from "../../offline/compile.js";
import { readDataFile } from "../../offline/files/read.js";
import { Controller } from "../../src/controller/controller.js";
import { ControlLoop, replayLog, SimulatedDevice } from "../../src/loop/index.js";
import { simulate } from "../../src/plant/simulate.js";
import { modelFile } from "../links/support/processes.js";
import { aedes, serialCable } from "../links/support/wires.js";
import { PROJECT, scratchFolder, trimtab } from "../support/cli.js";
import { UNTUNED } from "../support/fly.js";
import { findTool } from "../support/tools.js";

const socat = findTool("socat", "rehearsals over a serial link");
const plant = (name: string, more = {}) => ({
  ...readDataFile(join(PROJECT, `test/fixtures/plants/${name}.json`)),
  ...more,
});

const oven = (sensor: object, faults: object[]) => ({
  sampleTime: 2,
  horizon: 12,
  plant: { transfer: "0.8*exp(-3s)/(40s+1)" },
  inputs: [{ name: "heater", min: 0, max: 100 }],
  outputs: [{ name: "T1", ...sensor }],
  weights: { output: 1, move: 0.1 },
  estimator: { measurementNoise: 0.01 },
  scenario: {
    steps: 70,
    reference: [
      { step: 0, output: [30] },
      { step: 30, output: [50] },
    ],
    faults,
  },
});
const STUCK = [{ sensor: "T1", fault: "stick", step: 25 }];
const slowStates = [{ name: "a", every: 3 }, { name: "b" }];

const MODELS = {
  "a transfer matrix with dead times": plant("wood-berry"),
  "feedthrough and a delay": plant("seat", { delay: 1 }),
  "measured states with dead times, one of them slow": plant("late-valves", { states: slowStates }),
  "a slow sensor with error codes and dropouts": oven({ every: 2, valid: { min: -50 } }, [
    { sensor: "T1", fault: "spike", step: 10, value: -127 },
    { sensor: "T1", fault: "drop", step: 40, steps: 4 },
  ]),
  "a sensor that sticks": oven({ stuckAfter: 4 }, STUCK),
};

async function links() {
  const { url } = await aedes();
  const cables = socat ? [await serialCable(socat), await serialCable(socat)] : [];
  const serial = cables.map(({ host, board }, i) =>
    [host, board].map((path) => `serial:${path}?format=${i ? "text" : "binary"}`),
  );
  return [[`${url}/rig`, `${url}/rig`], ...serial];
}

it.each(Object.entries(MODELS))("%s", async (_, model) => {
  const compiled = compile(model, UNTUNED);
  const { rows: expected } = simulate(new Controller(compiled));
  const pick = (rows, keys) => rows.map((row) => keys.map((key) => row[key]));
  const fly = async ([host, board]: string[]) => {
    const log = join(scratchFolder(), "log");
    const [seen, truth, replayed] = [[], [], []];
    const loop = new ControlLoop(compiled, {
      link: host,
      scenario: true,
      lockstep: true,
      log,
      timeout: 0,
      onSample: (row) => seen.push(row),
    });
    const device = new SimulatedDevice(compiled.model, {
      link: board,
      lockstep: true,
      timeout: 0,
      onSample: (row) => truth.push(row),
    });
    const [summary] = await Promise.all([loop.run(), device.run()]);
    expect(summary, host).toMatchObject({ ended: "finished", notActing: undefined, observedDelay: undefined });
    const ofPlant = ["input", "state", "output", "measurement"];
    const ofController = ["input", "status", "estimate", "measurement", "sensorFaults", "lost"];
    expect(pick(truth, ofPlant), host).toEqual(pick(expected, ofPlant));
    expect(pick(seen, ofController), host).toEqual(pick(expected, ofController));
    const { sensorFaults, lostSamples } = summary;
    expect(await replayLog(log, { onSample: (row) => replayed.push(row) })).toMatchObject({
      differences: 0,
      sensorFaults,
      lostSamples,
    });
    expect(replayed).toEqual(seen);
  };
  await Promise.all((await links()).map(fly));
});

describe("a stuck sensor is named", () => {
  const [declared, undeclared] = [{ stuckAfter: 4 }, {}].map((sensor) => compile(oven(sensor, STUCK), UNTUNED));

  it("by hil, its log and simulate, which fail since the input went safe", () => {
    const log = join(scratchFolder(), "log");
    const hil = trimtab(["hil", modelFile(declared), "--lockstep", "--log", log]);
    expect(hil.stderr).toMatch(/sample \d+: sensor T1 is stuck/);
    for (const { status, stdout, stderr } of [hil, trimtab(["simulate", modelFile(declared)])]) {
      expect(stdout).toMatch(/sensors +T1 stuck in \d+ samples from \d+, and still at the end/);
      expect([status, stderr]).toEqual([1, expect.stringMatching(/trimtab: .*could not vouch.*T1 stuck/)]);
    }
    expect(trimtab(["replay", log])).toMatchObject({ status: 0, stdout: expect.stringContaining("T1 stuck") });
  });

  it("as one that disagrees, when the model declares nothing", () => {
    const { stdout } = trimtab(["simulate", modelFile(undeclared), "--json"]);
    expect(JSON.parse(stdout).sensorFaults).toMatchObject([{ sensor: "T1", fault: "disagrees" }]);
  });
});
