import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile } from "../../offline/compile.js";
import { readDataFile } from "../../offline/files/read.js";
import { Controller } from "../../src/controller/controller.js";
import { simulate } from "../../src/plant/simulate.js";
import { PROJECT } from "../support/cli.js";
import { columns, errorOfPeak, parseCsv } from "../support/traces.js";

const fly = (model: unknown) => simulate(new Controller(compile(model, { metric: "jacobi", gamma: 1, alpha: 0.8 })));
const statusesOf = (rows) => [...new Set(rows.map(({ status }) => status))];

test.each(["drum-level", "late-valves", "seat", "wood-berry"])("%s flies its exact closed loop", (name) => {
  const path = join(PROJECT, "test/fixtures/plants", name);
  const { rows } = fly(readDataFile(`${path}.json`));
  expect(statusesOf(rows)).toEqual(["solved"]);
  const exact = columns(parseCsv(readFileSync(`${path}.csv`, "utf8")), "u.");
  expect(
    errorOfPeak(
      rows.map(({ input }) => input),
      exact,
    ),
  ).toBeLessThan(1e-6);
});

test("the bundled column is under 25 lines", () => {
  expect(readFileSync(join(PROJECT, "models/wood-berry.yaml"), "utf8").trimEnd().split("\n").length).toBeLessThan(25);
});

test.each([
  [1.2, 1.3],
  [1.2, 0.7],
  [0.8, 1.3],
  [0.8, 0.7],
])("the column settles with no offset when its gains are %f and its dead times %f of the model's", (gain, wait) => {
  const model = readDataFile(join(PROJECT, "models/wood-berry.yaml"));
  const wrong = (entry: string) => `${gain}*${entry.replace("exp(-", `exp(-${wait}*`)}`;
  const plant = { transfer: model.plant.transfer.map((row) => row.map(wrong)) };
  const { rows } = fly({ ...model, scenario: { ...model.scenario, steps: 600, plant } });
  expect(statusesOf(rows)).toEqual(["solved"]);
  expect(rows.at(-1).output).toEqual([expect.closeTo(1, 6), expect.closeTo(0.5, 6)]);
  expect(rows.at(-1)).toMatchObject({ state: undefined, estimate: undefined });
});

// prettier-ignore
test.each<[string, unknown[][], unknown[][], number[]]>([
  ["a lag that was left out", [["2exp(-3s)/(10s+1)"]], [["2.3exp(-3.5s)/((10s+1)(2s+1))"]], [1]],
  ["an integrator", [["0.05(1-6s)exp(-3.5s)/(s(15s+1))"]], [["0.06(1-6s)exp(-4.55s)/(s(15s+1))"]], [1]],
  ["a long dead time", [["2exp(-15s)/(5s+1)"]], [["2.4exp(-19.5s)/(5s+1)"]], [1]],
  ["a double integrator", [["0.1/s^2"]], [["0.11exp(-0.2s)/s^2"]], [1]],
  ["an unstable pole", [["2exp(-1.5s)/(10s-1)"]], [["2.2exp(-1.7s)/(10s-1)"]], [1]],
  ["a dead time alone", [["2exp(-4s)"]], [["2.3exp(-4.5s)"]], [1]],
  ["a gain alone", [[2]], [["2.4/(0.5s+1)"]], [1]],
  ["a lead-lag", [["(12s+1)/(5s+1)"]], [["1.1(12s+1)/(6s+1)"]], [1]],
  ["a resonance", [["1/(4s^2+0.4s+1)"]], [["1.1/(4.2s^2+0.4s+1)"]], [1]],
  ["a plant in z", [["z^-2*(0.07z+0.04)/(z^2-1.27z+0.39)"]], [["exp(-2.4s)/((1.5s+1)(3.5s+1))"]], [1]],
  ["tiny units", [["2e-7exp(-3s)/(10s+1)"]], [["2.4e-7exp(-4s)/(10s+1)"]], [1e-7]],
  ["an integrator that two inputs share", [["0.1/s", "-0.1exp(-2.5s)/s"], [0, "2/(5s+1)"]], [["0.12/s", "-0.1exp(-3s)/s"], [0, "1.7/(5s+1)"]], [1, 0.5]],
  ["an integrator that two outputs share", [["0.1/s", "1/(4s+1)"], ["0.1exp(-2.5s)/s", "-1/(6s+1)"]], [["0.11/s", "1.2/(4s+1)"], ["0.11exp(-3s)/s", "-1/(6s+1)"]], [1, 0.5]],
  ["an unstable pole that two outputs share", [["1/(20s-1)", "1/(4s+1)"], ["exp(-2.5s)/(20s-1)", "-1/(6s+1)"]], [["1.1/(20s-1)", "1.2/(4s+1)"], ["1.1exp(-2.5s)/(20s-1)", "-1/(6s+1)"]], [1, 0.5]],
])("with its defaults, %s settles on a plant that differs", (_, transfer, truth, output) => {
  const { rows } = fly({
    sampleTime: 1,
    horizon: 40,
    plant: { transfer },
    inputs: transfer[0].map(() => ({ min: -3, max: 3 })),
    weights: { output: 1 / output[0] ** 2, move: 5 },
    scenario: { steps: 2000, reference: [{ step: 2, output }], inputBias: 0.1, plant: { transfer: truth } },
  });
  expect(statusesOf(rows)).toEqual(["solved"]);
  expect(rows.at(-1).output.map((y, i) => y / output[i])).toEqual(output.map(() => expect.closeTo(1, 6)));
});

test("a measured disturbance is met before it shows, about an operating point", () => {
  const { rows } = fly({
    sampleTime: 1,
    horizon: 30,
    plant: { transfer: "2exp(-2s)/(10s+1)", disturbanceTransfer: "-3exp(-5s)/(10s+1)" },
    operatingPoint: { input: 40, output: 65, disturbance: 12 },
    weights: { output: 1, move: 1e-8 },
    scenario: { steps: 60, disturbances: { step: 10, value: 14 } },
  });
  for (const { step, input, output } of rows) {
    expect(output[0]).toBeCloseTo(65, 5);
    expect(input[0]).toBeCloseTo(step < 13 ? 40 : 43, 4);
  }
});

test("a loop that runs away on a dead time alone is known to have diverged", () => {
  const scenario = { steps: 400, reference: { step: 0, output: 1 }, plant: { transfer: "-exp(-2s)" } };
  const model = { sampleTime: 1, horizon: 10, plant: { transfer: "exp(-2s)" }, weights: { output: 1, move: 1 } };
  expect(fly({ ...model, scenario }).diverged).toBe(true);
});
