import { copyFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, it } from "vitest";
import { compile } from "../../offline/compile.js";
import { readDataFile } from "../../offline/files/read.js";
import { Controller } from "../../src/controller/controller.js";
import { simulate, Simulation } from "../../src/plant/simulate.js";
import { aheadOf } from "../../ui/live/ahead.js";
import { steerable } from "../../ui/live/steerable.js";
import { panelsOf } from "../../ui/panels.js";
import { quickFlight, stabilityOf } from "../../ui/tune/flight.js";
import { TunedFile } from "../../ui/tune/tuned-file.js";
import { PROJECT, scratchFolder } from "../support/cli.js";

/** Between them: transfer functions, dead times, D, estimators, prices, blocks, soft and final limits, and previews. */
const MODELS = [
  "models/aircraft.json",
  "models/tanks.yaml",
  "test/fixtures/plants/drum-level.json",
  "test/fixtures/plants/late-valves.json",
  "test/fixtures/plants/seat.json",
  "test/fixtures/ahead/tariff.json",
  "test/fixtures/ahead/servo-blocks.json",
  "test/fixtures/ahead/docking.json",
  "test/fixtures/sensors/slow-sensor.json",
  "test/fixtures/steady/band.json",
];
const UNTUNED = { metric: "jacobi", gamma: 1, alpha: 0.8, onWarning() {} };

function inputsOf(data) {
  const { rows } = simulate(new Controller(compile(data, UNTUNED)));
  return rows[0].input.map((_, i) => rows.map(({ input }) => input[i]));
}

const inputsShown = ({ panels }) => panels.filter(({ kind }) => kind === "input").map(({ columns }) => columns[0]);

function largestGap(ones, others) {
  expect(ones.map(({ length }) => length)).toEqual(others.map(({ length }) => length));
  const gaps = ones.flatMap((values, i) => values.map((value, k) => Math.abs(value - others[i][k])));
  return Math.max(...gaps) / Math.max(...others.flat().map(Math.abs));
}

describe.each(MODELS)("%s", (name) => {
  it("flies on the tuning page, with a knob of every group moved, as its saved file does", () => {
    const path = join(scratchFolder(), basename(name));
    copyFileSync(join(PROJECT, name), path);
    const file = new TunedFile(path, path);
    const moved = ({ value, scale }) => (scale.step ? value + scale.step : (value || scale.typical || 0) * 1.05);
    const knobs = file.design.groups.map((group) => group.knobs.at(-1)).filter(({ value }) => value !== null);
    const values = Object.fromEntries(knobs.map((knob) => [knob.name, moved(knob)]));
    const changes = { revision: file.design.revision, values };
    const shown = inputsShown(quickFlight(file.with(changes)));
    expect(largestGap(shown, inputsShown(quickFlight(file.with({ ...changes, values: {} }))))).toBeGreaterThan(1e-4);
    expect(stabilityOf(file.with(changes)).margins).toHaveLength(shown.length);

    const after = file.save(changes).design.groups.flatMap((group) => group.knobs);
    expect(Object.fromEntries(after.map((knob) => [knob.name, knob.value]))).toMatchObject(values);
    expect(largestGap(shown, inputsOf(readDataFile(path)))).toBeLessThan(1e-7);
  });

  it("flies the same once it is made ready for the live page", () => {
    const data = readDataFile(join(PROJECT, name));
    expect(largestGap(inputsOf(steerable(data).file), inputsOf(data))).toBeLessThan(1e-7);
  });
});

describe("the figures", () => {
  // With x⁺ = x + u, a horizon of 1 and equal weights, u = (r − x)/2. On a plant of gain g the error shrinks by 1 − g/2.
  const integrator = (gain) => ({
    sampleTime: 2,
    horizon: 1,
    plant: { time: "discrete", A: [[1]], B: [[1]] },
    weights: { state: 1, input: 1 },
    scenario: { steps: 60, reference: [{ step: 10, state: [8] }], plant: { gain } },
  });

  it("of a loop that halves its error", () => {
    const [state, input] = quickFlight(integrator(1)).panels.map(({ figures }) => figures);
    expect(state.steps).toEqual({ settlingSeconds: 5 * 2, overshoot: 0 });
    expect(state.rmsError).toBeCloseTo(Math.sqrt((64 * (4 / 3)) / 60), 9);
    expect(input.effort.largestMove).toBeCloseTo(4, 9);
    expect(input.effort.travel).toBeCloseTo(8, 9);
  });

  it("of a plant three times as strong, which overshoots by half", () => {
    const { steps } = quickFlight(integrator(3)).panels[0].figures;
    expect(steps.settlingSeconds).toBe(5 * 2);
    expect(steps.overshoot).toBeCloseTo(0.5, 9);
  });

  it("of a price", () => {
    const priced = { ...integrator(1), inputs: [{ price: 0.25 }] };
    const [state, input] = quickFlight(priced).panels;
    // The state is the sum of the inputs before it.
    expect(input.figures.cost).toBeCloseTo(0.25 * (state.columns[0].at(-1) + input.columns[0].at(-1)), 9);
  });

  it("of a plant past its gain margin of 4", () => {
    expect(quickFlight(integrator(4.1)).panels[0].figures.steps.settlingSeconds).toBeNull();
    expect(stabilityOf(integrator(3.9))).toMatchObject({ stable: true, stableOnTruePlant: true });
    expect(stabilityOf(integrator(4.1))).toMatchObject({ stable: true, stableOnTruePlant: false });
  });
});

it("scales a true plant's dead-time paths by its gain", () => {
  const model = (plant) => ({
    sampleTime: 1,
    horizon: 12,
    plant: { transfer: "2exp(-2.5s)/(5s+1)" },
    weights: { output: 1, move: 1 },
    scenario: { steps: 40, reference: [{ step: 0, output: [1] }], plant },
  });
  const [scaled, written] = [{ gain: 1.5 }, { transfer: "3exp(-2.5s)/(5s+1)" }].map((plant) => inputsOf(model(plant)));
  expect(largestGap(scaled, written)).toBeLessThan(1e-9);
});

it("leaves the live page's weights fixed where the model says so, or where a change could miss a sample", () => {
  const masses = readDataFile(join(PROJECT, "models/masses.json"));
  expect(steerable(masses)).toMatchObject({ file: { adjustable: true }, fixedWeights: undefined });
  expect(steerable({ ...masses, adjustable: false }).file.adjustable).toBe(false);
  const fast = { ...masses, sampleTime: 5e-4 };
  expect(steerable(fast)).toMatchObject({ file: { adjustable: false }, fixedWeights: expect.stringContaining("miss") });
  expect(steerable({ ...fast, adjustable: true }).file.adjustable).toBe(true);
});

it("draws the prediction at the times at which it comes true, under a delay", () => {
  const model = {
    ...{ sampleTime: 0.5, horizon: 8, delay: 2, plant: { time: "discrete", A: [[0.9]], B: [[1]] } },
    ...{ inputs: [{ max: 0.5 }], weights: { state: 1, input: 1, terminal: "lqr" } },
    scenario: { steps: 12, initialState: [-4] },
  };
  const controller = new Controller(compile(model, UNTUNED));
  const rows = [];
  let ahead;
  for (const row of new Simulation(controller)) {
    rows.push(row);
    if (row.step === 1) ahead = aheadOf(controller, panelsOf(controller.model), [], row.time);
  }
  // With the LQR's terminal weight, every later plan carries on this one.
  ["state", "input"].forEach((part, panel) => {
    const {
      start,
      columns: [values],
    } = ahead.courses[panel];
    const flown = ahead.offsets.map((offset) => rows.find(({ time }) => time === start + offset)[part][0]);
    expect(values.slice(0, 8)).toEqual(flown.slice(0, 8).map((value) => expect.closeTo(value, 9)));
  });
});

it("draws the references and limits that the controller sees ahead, at the samples from which they hold", () => {
  const model = {
    ...{ sampleTime: 1, horizon: 4, delay: 1, plant: { time: "discrete", A: [[0.9]], B: [[1]] } },
    ...{ states: [{ name: "x", max: 9, soft: 1 }], weights: { state: 1, input: 1 }, preview: ["references", "limits"] },
    scenario: { steps: 1, reference: [{ step: 2, state: [3] }], limits: [{ step: 4, states: { x: { max: 5 } } }] },
  };
  const controller = new Controller(compile(model, UNTUNED));
  new Simulation(controller)[Symbol.iterator]().next();
  const { start, columns } = aheadOf(controller, panelsOf(controller.model), [["state", 0]], 0).courses[0];
  expect([start, columns[1], columns[3]]).toEqual([1, [0, 3, 3, 3, 3], [9, 9, 9, 5, 5]]);
});
