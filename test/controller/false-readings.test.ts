import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { Controller, SimulatedPlant, simulate } from "../../src/index.js";
import { gcc } from "../codegen/generated.js";
import { UNTUNED } from "../support/fly.js";
import { Pair } from "./pair.js";

const GUARDS = { valid: { min: -40, max: 120 }, stuckAfter: 10 };
const STUCK_AT = 12;

/** A heater and the thermometer on it, which is read through an estimator or as one of the measured states. */
function heater({
  measures = "output",
  keys = {},
  offsetFree = true,
  noise = 0.1,
  processNoise = 1e-4,
  bias = offsetFree ? 3 : 0,
}) {
  const thermometer = { name: "T1", ...keys };
  return compile(
    {
      sampleTime: 3,
      horizon: 30,
      plant: { time: "continuous", A: [[-1 / 120, 0], [1 / 20, -1 / 20]], B: [[0.7 / 120], [0]], C: [[0, 1]] }, // prettier-ignore
      inputs: [{ min: 0, max: 100, safe: 0 }],
      weights: { output: 1, move: 0.01 },
      offsetFree,
      ...(measures === "output"
        ? { estimator: { processNoise, measurementNoise: 0.01 }, outputs: [thermometer] }
        : { states: [{}, thermometer] }),
      scenario: { steps: 1, noise, inputBias: bias, seed: 3 },
    },
    UNTUNED,
  );
}

/** `read` turns the thermometer's true reading into what it says. */
function run(compiled, steps, read = (value, _step) => value, reference = 30) {
  const controller = new Controller(compiled);
  const plant = new SimulatedPlant(controller.model);
  controller.setReference({ output: [reference] });
  return Array.from({ length: steps }, (_, step) => {
    const readings = [...plant.measurement];
    readings.push(read(readings.pop(), step));
    const { u, status, lost, sensorFaults } = controller.step(readings);
    const faults = sensorFaults.map(({ sensor, fault }) => `${sensor} ${fault}`);
    const sample = {
      u: u[0],
      status,
      lost,
      faults,
      readings,
      temperature: plant.output[0],
      estimate: [...controller.estimate],
    };
    plant.advance(u);
    return sample;
  });
}

const reported = (flight) => [...new Set(flight.flatMap(({ faults }) => faults))];
const hottest = (flight) => Math.max(...flight.map(({ temperature }) => temperature));
const wild = (value, step) => ({ 200: -127, 230: 850, 231: 850 })[step] ?? value;

function sticking(from, until = Infinity) {
  let held;
  return (value, step) => (step <= from || step >= until ? (held = value) : held);
}

describe.each(["output", "state"])("a heater whose %s is measured", (measures) => {
  const [guarded, unguarded] = [heater({ measures, keys: GUARDS }), heater({ measures })];

  it("raises nothing while its thermometer is well", () => {
    expect([guarded, unguarded].flatMap((compiled) => reported(run(compiled, 2000)))).toEqual([]);
  });

  it("rides out wild readings with `valid`, within a thermometer's noise of the flight without them", () => {
    const [flight, undisturbed] = [run(guarded, 400, wild), run(guarded, 400)];
    expect(
      Math.max(...flight.map(({ temperature }, k) => Math.abs(temperature - undisturbed[k].temperature))),
    ).toBeLessThan(0.1);
    expect(flight.flatMap(({ status, faults }, k) => (status === "solved" ? [] : [[k, ...faults]]))).toEqual(
      [200, 230, 231].map((k) => [k, "T1 invalid"]),
    );
  });

  it("goes to the safe input when its thermometer has stuck for `stuckAfter` samples, and resumes when it moves", () => {
    const flight = run(guarded, 500, sticking(STUCK_AT, 200));
    const noticed = STUCK_AT + GUARDS.stuckAfter - 1;
    expect(flight[noticed - 1]).toMatchObject({ status: "solved", lost: false });
    for (const sample of flight.slice(noticed, 200)) {
      expect(sample).toMatchObject({ u: 0, status: "bad-measurement", lost: true, faults: ["T1 stuck"] });
    }
    expect(flight[200]).toMatchObject({ status: "solved", faults: [] });
    expect(hottest(flight)).toBeLessThan(32);
    expect(flight.at(-1).temperature).toBeCloseTo(30, 0);
  });

  it("notices a thermometer that sticks at rest before the heater has wound up", () => {
    const flight = run(guarded, 2000, (value, step) => (step < 300 ? value : 29.9));
    expect(flight.at(-1)).toMatchObject({ u: 0, faults: ["T1 stuck"] });
    expect(hottest(flight)).toBeLessThan(33);
  });

  it.each([
    ["wild", wild],
    ["stuck", sticking(STUCK_AT)],
  ])("reports %s readings by name without those keys, and still uses them", (_name, read) => {
    const flight = run(unguarded, 260, read);
    expect(reported(flight)).toEqual(["T1 disagrees"]);
    expect(flight.every(({ status }) => status === "solved")).toBe(true);
  });

  it("stops reporting once the readings agree again", () => {
    expect(reported(run(unguarded, 600, wild).slice(400))).toEqual([]);
  });

  it.each([
    [0.0625, 30],
    [0.33, 30.1],
  ])("raises nothing in 100,000 samples at rest, in steps of %f and with a reference of %f", (quantum, reference) => {
    const quantised = (value) => Math.round(value / quantum) * quantum;
    expect(reported(run(heater({ measures, keys: GUARDS, noise: 0 }), 100_000, quantised, reference))).toEqual([]);
  });

  it.skipIf(!gcc).each(["double", "float"])("does the same in generated C, in %s", async (precision) => {
    const stuck = sticking(STUCK_AT, 100);
    const pair = new Pair(guarded, precision === "float" ? 1e-3 : 0, precision);
    await pair.call("setReference", { output: [30] });
    const flight = run(guarded, 240, (value, step) => wild(stuck(value, step), step));
    for (const { readings, u } of flight) {
      await pair.step(readings);
      await pair.call("setAppliedInput", [u]);
    }
    expect(reported(flight)).toEqual(expect.arrayContaining(["T1 stuck", "T1 invalid"]));
  });
});

it("reports a frozen reading that a quick filter with no offsets follows closely", () => {
  const flight = run(heater({ offsetFree: false, processNoise: 0.1 }), 100, sticking(STUCK_AT));
  expect(reported(flight)).toEqual(["T1 disagrees"]);
});

it.each(["output", "state"])(
  "does not call a %s stuck that has come to rest beside a model with no offsets",
  (measures) => {
    const flight = run(heater({ measures, keys: GUARDS, offsetFree: false, noise: 0, bias: 5 }), 2000);
    expect(flight.at(-1).readings).toEqual(flight.at(-500).readings);
    expect(flight.filter(({ status }) => status !== "solved")).toEqual([]);
  },
);

describe("measured states with no offsets and no keys", () => {
  const plain = heater({ measures: "state", offsetFree: false });

  it("report a frozen reading, until it moves", () => {
    const flight = run(plain, 200, sticking(STUCK_AT, 100));
    expect(flight[40]).toMatchObject({ status: "solved", faults: ["T1 disagrees"] });
    expect(reported(flight.slice(110))).toEqual([]);
  });

  it("raise nothing in 100,000 quantised samples", () => {
    const quiet = heater({ measures: "state", offsetFree: false, noise: 0 });
    expect(reported(run(quiet, 100_000, (value) => Math.round(value * 2) / 2, 30.2))).toEqual([]);
  });

  it.skipIf(!gcc)("do the same in generated C", async () => {
    const pair = new Pair(plain);
    await pair.call("setReference", { output: [30] });
    for (const { readings } of run(plain, 80, sticking(STUCK_AT, 60))) await pair.step(readings);
  });
});

it("is left with the estimate that it would have had if the stuck readings had been missing", () => {
  const compiled = heater({ keys: GUARDS });
  const flight = run(compiled, 40, sticking(STUCK_AT));
  const blind = new Controller(compiled);
  flight.forEach(({ readings, u }, step) => {
    blind.step(step > STUCK_AT ? [NaN] : readings);
    blind.setAppliedInput([u]);
  });
  expect(flight.at(-1).estimate).toEqual([...blind.estimate]);
});

it.each([0, 1])(
  "goes on holding a heater without offset on one of two thermometers when number %i sticks",
  (failing) => {
    const model = {
      sampleTime: 3,
      horizon: 30,
      plant: { time: "continuous", A: [[-1 / 120]], B: [[0.7 / 120]], C: [[1], [1]] },
      inputs: [{ min: 0, max: 100, safe: 0 }],
      outputs: [GUARDS, GUARDS],
      weights: { output: [1, 0], move: 0.01 },
      offsetFree: true,
      estimator: { processNoise: 1e-4, measurementNoise: 0.01 },
      scenario: {
        steps: 3000,
        noise: 0.1,
        inputBias: 3,
        reference: [{ step: 0, output: [30, 30] }, { step: 300, output: [40, 40] }], // prettier-ignore
        faults: [{ sensor: `y${failing + 1}`, fault: "stick", step: 295 }],
      },
    };
    const { rows } = simulate(new Controller(compile(model, UNTUNED)));
    expect(rows.some(({ lost }) => lost)).toBe(false);
    expect(Math.max(...rows.slice(400).map(({ output }) => Math.abs(output[0] - 40)))).toBeLessThan(1.5);
  },
);

it("keeps a pendulum up on its backup when its encoder sticks", () => {
  const model = {
    sampleTime: 0.02,
    horizon: 40,
    plant: { time: "continuous", A: [[0, 1], [10, 0]], B: [[0], [1]], C: [[1, 0], [1, 0]] }, // prettier-ignore
    inputs: [{ min: -5, max: 5 }],
    outputs: [{ name: "encoder", stuckAfter: 5 }, { name: "backup" }],
    weights: { state: [100, 1], input: 0.1, terminal: "lqr" },
    estimator: { processNoise: [1e-8, 1e-4], measurementNoise: [1e-6, 1e-4] },
    scenario: { steps: 1, noise: [0.001, 0.01], seed: 1 },
  };
  const controller = new Controller(compile(model, UNTUNED));
  const plant = new SimulatedPlant(controller.model);
  const encoder = sticking(100);
  let [result, farthest] = [null, 0];
  while (plant.step < 1000) {
    result = controller.step([encoder(plant.measurement[0], plant.step), plant.measurement[1]]);
    plant.advance(result.u);
    farthest = Math.max(farthest, Math.abs(plant.state[0]));
  }
  expect(result).toMatchObject({ lost: false, sensorFaults: [{ sensor: "encoder", index: 0, fault: "stuck" }] });
  expect(farthest).toBeLessThan(0.05);
});
