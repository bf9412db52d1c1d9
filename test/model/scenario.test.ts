import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { RunSummary } from "../../cli/run-summary.js";
import { TraceCsv } from "../../cli/trace-csv.js";
import { compile } from "../../offline/compile.js";
import { readDataFile } from "../../offline/files/read.js";
import { parseModel } from "../../offline/model/parse.js";
import { Controller } from "../../src/controller/controller.js";
import { SimulatedPlant } from "../../src/plant/plant.js";
import { simulate } from "../../src/plant/simulate.js";
import { tracePage } from "../../ui/report/trace-report.js";
import { scratchFolder } from "../support/cli.js";
import { parseCsv } from "../support/traces.js";

const ROOM = {
  sampleTime: 900,
  horizon: 12,
  plant: { time: "discrete", A: [[0.9]], B: [[0.5]], E: [[0.1]], C: [[1]] },
  inputs: [{ name: "heat", min: 0, max: 4 }],
  outputs: [{ name: "air", soft: 1000 }],
  disturbances: [{ name: "outside" }],
  weights: { input: 0.01 },
};
const fly = (model: object) => simulate(new Controller(compile(model, { metric: "jacobi", gamma: 1, alpha: 0.8 })));
const csvOf = ({ model, rows }) => {
  const format = new TraceCsv(model);
  return parseCsv(format.header() + rows.map((row) => format.row(row)).join(""));
};

describe("a sensor in rehearsal", () => {
  /** The state counts the steps. */
  function readings(faults: object[], sensor = {}) {
    const plant = { time: "discrete", A: 1, B: 1 };
    const scenario = { steps: 1, faults: faults.map((fault) => ({ sensor: "count", ...fault })) };
    const model = parseModel({
      sampleTime: 1,
      horizon: 1,
      plant,
      states: { name: "count", ...sensor },
      weights: {},
      scenario,
    });
    const simulated = new SimulatedPlant(model.description);
    return Array.from({ length: 8 }, () => [simulated.measurement[0], simulated.advance([1])][0])
      .join(" ")
      .replaceAll("NaN", "·");
  }

  test.each<[object[], object, string]>([
    [[], { every: 3 }, "0 · · 3 · · 6 ·"],
    [[{ fault: "drop", step: 2, steps: 3 }], {}, "0 1 · · · 5 6 7"],
    [[{ fault: "slow", step: 1, every: 3 }], {}, "0 1 · · 4 · · 7"],
    [[{ fault: "slow", step: 1, every: 4 }], { every: 2 }, "0 · 2 · · · 6 ·"],
    [[{ fault: "stick", step: 3, steps: 4 }], {}, "0 1 2 3 3 3 3 7"],
    [[{ fault: "stick", step: 3, value: 85 }], { every: 2 }, "0 · 2 · 85 · 85 ·"],
    [[{ fault: "spike", step: 3, value: -127 }], {}, "0 1 2 -127 4 5 6 7"],
    [[{ fault: "spike", step: 3, by: 10 }], { every: 2 }, "0 · 2 · 14 · 6 ·"],
    [
      [
        { fault: "drop", step: 7 },
        { fault: "spike", step: 1, by: 10, every: 3 },
      ],
      {},
      "0 11 2 3 14 5 6 ·",
    ],
  ])("with %j on %j reads %s", (faults, sensor, expected) => {
    expect(readings(faults, sensor)).toBe(expected);
  });

  test.each([
    [{ fault: "spike" }, "scenario.faults[0]: spike needs either value or by"],
    [{ fault: "drop", by: 1 }, "by has no meaning for drop"],
    [{ fault: "drop", sensor: "cuont" }, 'is not a measured state: did you mean "count"?'],
  ])("%j is refused", (fault, message) => expect(() => readings([fault])).toThrow(message));

  test("shows in the trace and in the report", () => {
    const faults = [
      { sensor: "air", fault: "spike", step: 5, value: -127 },
      { sensor: "air", fault: "stick", step: 20 },
    ];
    const outputs = [{ name: "air", valid: { min: -20 }, stuckAfter: 5 }];
    const scenario = { steps: 40, faults, reference: { step: 20, output: 15 } };
    const estimator = { processNoise: 1e-4, measurementNoise: 1e-2 };
    const trace = fly({ ...ROOM, outputs, estimator, weights: { output: 1, move: 1 }, scenario });
    const lines = csvOf(trace);
    expect([4, 5, 39].map((k) => [lines[k]["sensor.air"], lines[k]["estimator.lost"]].join())).toEqual([
      ",0",
      "invalid,0",
      "stuck,1",
    ]);
    const { rows } = tracePage(trace).sections.find(({ title }) => title === "Sensors").table;
    expect([rows[0], rows.at(-1)]).toEqual([
      ["5", "1.25", "air: invalid"],
      [expect.stringMatching(/to 39$/), expect.anything(), "air: stuck"],
    ]);
  });
});

describe("schedules", () => {
  const written = {
    disturbances: [
      { step: 0, value: [10] },
      { step: 2, value: [-2.5] },
      { step: 4, value: [3] },
    ],
    prices: [
      { step: 0, value: [1] },
      { step: 4, value: [3] },
    ],
    limits: [
      { step: 0, outputs: { air: { min: 17 } } },
      { step: 4, outputs: { air: { min: 20 } } },
    ],
  };
  const scenarioOf = (scenario: object) =>
    parseModel({ ...ROOM, scenario: { steps: 9, ...scenario } }).description.scenario;

  function fromTable(text: string, table = {}, rest = {}) {
    const folder = scratchFolder();
    writeFileSync(join(folder, "day.csv"), text);
    writeFileSync(
      join(folder, "room.json"),
      JSON.stringify({ ...ROOM, scenario: { steps: 9, tables: [{ file: "day.csv", ...table }], ...rest } }),
    );
    return parseModel(readDataFile(join(folder, "room.json"))).description.scenario;
  }

  test.each<[string, object]>([
    ["step,outside,heat.price,air.min\n0,10,1,17\n2,-2.5,,17\n4,3,3,20\n", {}],
    ["Time (h);Outside (°C);heat price;air_min\n0;10;1;17\n0,4;-2,5;;\n1;3;3;20\n", {}],
    ["outside,heat.price,air.min\n10,1,17\n,,17\n-2.5,,17\n,,17\n3,3,20\n", {}],
    [
      "when,wind,T,EUR,low\n2026-01-05 23:30,1,10,1,17\n2026-01-06 00:00,2,-2.5,,17\n2026-01-06 00:30,3,3,3,20\n",
      { columns: { outside: "T", "heat.price": 4, "air.min": "low" } },
    ],
  ])("come from the table %j", (text, table) => {
    expect(fromTable(text, table)).toEqual(scenarioOf(written));
  });

  test("a table may hold a forecast and a reference beside what is written", () => {
    const { forecast, reference, disturbances } = fromTable(
      "outside.forecast,air.reference\n1,20\n2,21\n",
      {},
      written,
    );
    expect(forecast.disturbances.slice(0, 2)).toEqual([
      { step: 0, value: [1] },
      { step: 1, value: [2] },
    ]);
    expect(reference).toEqual([
      { step: 0, output: [20] },
      { step: 1, output: [21] },
    ]);
    expect(disturbances).toEqual(written.disturbances);
  });

  test.each([
    [
      "step,air.mn\n0,1\n1,2\n",
      /scenario.tables\[0\]: .*day.csv: the column "air.mn" is no schedule \(did you mean "air.min"/,
    ],
    ["step,outside\n0,1\n5,2\n3,1\n", /day.csv:4: "3" in step is missing, or before the row above/],
    ["step,heat.min\n0,1\n7,5\n", /day.csv, at step 7.*min \(5\) is above max \(4\)/],
  ])("the table %j is refused", (text, message) => expect(() => fromTable(text)).toThrow(message));

  test("limits are checked in the order of their steps", () => {
    const limits = [
      { step: 5, inputs: { heat: { min: 5 } } },
      { step: 2, inputs: [{ max: null }] },
    ];
    expect(scenarioOf({ limits }).limits[0]).toEqual({ step: 2, inputs: [{ name: "heat", max: null }] });
    expect(() => scenarioOf({ limits: limits.slice(0, 1) })).toThrow(
      "scenario.limits[0].inputs.heat: min (5) is above max (4)",
    );
    expect(() => scenarioOf({ limits: { step: 0, outputs: { aer: { min: 1 } } } })).toThrow('did you mean "air"?');
  });

  test("the plant follows the truth, and the controller the forecast", () => {
    const cold = [
      { step: 0, value: [10] },
      { step: 15, value: [-10] },
      { step: 18, value: [10] },
    ];
    const run = (preview: string[], forecast?: object) => {
      const scenario = { steps: 25, initialState: [20], disturbances: cold, forecast };
      const { rows } = fly({ ...ROOM, outputs: [{ min: 20, soft: 1000 }], preview, scenario });
      return rows.map(({ output }) => output[0]);
    };
    expect(Math.min(...run(["disturbances"]))).toBeCloseTo(20, 6);
    const blind = run([]);
    expect(Math.min(...blind)).toBeLessThan(19);
    expect(run(["disturbances"], { disturbances: cold.slice(0, 1) })).toEqual(blind.map((y) => expect.closeTo(y, 6)));
  });

  test("traces, summaries and reports follow limits and prices as they vary", () => {
    const scenario = {
      steps: 12,
      initialState: [17],
      ...written,
      forecast: {
        prices: [
          { step: 0, value: [9] },
          { step: 6, value: [0] },
        ],
      },
    };
    const trace = fly({ ...ROOM, preview: ["prices"], scenario });
    const [limits, prices] = [
      [17, 20],
      [1, 3],
    ].map(([before, after]) => trace.rows.map(({ step }) => (step < 4 ? before : after)));
    expect(csvOf(trace).map((line) => [line["min.y.air"], line["price.heat"]].map(Number))).toEqual(
      limits.map((min, k) => [min, prices[k]]),
    );
    const charts = tracePage(trace).sections.flatMap((section) => section.charts ?? []);
    const drawn = (title: string, label: string) =>
      charts.find((chart) => chart.title === title).series.find((series) => series.label === label).values;
    expect([drawn("air", "min"), drawn("heat price", "heat price")]).toEqual([limits, prices]);
    const summary = new RunSummary(trace.model);
    trace.rows.forEach((row) => summary.add(row));
    const violation = Math.max(...trace.rows.map(({ output }, k) => limits[k] - output[0]));
    expect(violation).toBeGreaterThan(1);
    expect(summary.toJSON()).toMatchObject({
      cost: trace.rows.reduce((sum, { input }, k) => sum + prices[k] * input[0], 0),
      outputs: [{ violation }],
    });
  });
});
