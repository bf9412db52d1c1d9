import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile, excite, identify, readDataFile, readTable } from "../../offline/index.js";
import { rigOf } from "../../src/excite/rig.js";
import { ControlLoop } from "../../src/loop/index.js";
import { identificationReport } from "../../ui/identify/report.js";
import { inkOf, launchBrowser, layoutFaults, openPage } from "../support/browser.js";
import { scratchFolder, trimtab } from "../support/cli.js";
import { findTool } from "../support/tools.js";
import { SimulatedPlant } from "../../src/plant/plant.js";

const chromium = findTool("chromium", "the test of the identification's report");

const OVEN = {
  sampleTime: 2,
  horizon: 30,
  delay: 1,
  plant: { transfer: [["1.5*exp(-7s)/(40s+1)"]] },
  operatingPoint: { input: [20], output: [60] },
  inputs: [{ name: "gas, main", unit: "m³/h", min: 0, max: 50, maxMove: 40, safe: 5 }],
  outputs: [{ name: "<oven>", unit: "°C" }],
  weights: { output: 1, move: 1 },
  scenario: {
    steps: 400,
    noise: 0.05,
    reference: [60, 70, 55, 65, 50, 75, 60, 70].map((value, n) => ({ step: 50 * n, output: [value] })),
  },
};

function expectOven({ paths: [path] }, deadTime = 7) {
  const found = [path.gain, ...path.timeConstants, path.deadTime].map(({ value }) => value);
  expect(found).toEqual([expect.closeTo(1.5, 1), expect.closeTo(40, 0), expect.closeTo(deadTime, 0)]);
}

function ovenFolder() {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "oven.json"), JSON.stringify(OVEN));
  return cwd;
}

test("a model's simulated plant is excited, and found again with its names, safe input and delay", () => {
  const cwd = ovenFolder();
  expect(trimtab(["excite", "oven.json", "-o", "test.csv"], { cwd }).stdout).toContain(
    "next: trimtab identify test.csv -o test.yaml",
  );
  expect(readFileSync(join(cwd, "test.csv"), "utf8")).toMatch(
    /^time \(s\),"gas, main \(m³\/h\)",<oven> \(°C\)\n0,20,[\d.]+\n/,
  );
  const { stdout } = trimtab(["identify", "test.csv", "-o", "test.yaml"], { cwd });
  expect(stdout).toMatch(/gas, main → <oven> +1.(5|49)\d* ± [\d.]+ °C per m³\/h/);
  expectOven(JSON.parse(trimtab(["identify", "test.csv", "-o", "test.json", "--json"], { cwd }).stdout));
  const [yaml, json] = ["test.yaml", "test.json"].map((name) => readDataFile(join(cwd, name)));
  expect(yaml).toEqual(json);
  expect(json).toMatchObject({ sampleTime: 2, delay: 1, inputs: OVEN.inputs, outputs: OVEN.outputs });
  expect(trimtab(["simulate", "test.yaml"], { cwd }).status).toBe(0);
});

test("a trace is data, in which the link's delay is dead time", () => {
  const cwd = ovenFolder();
  trimtab(["simulate", "oven.json", "--csv", "trace.csv"], { cwd });
  expectOven(
    JSON.parse(
      trimtab(["identify", "trace.csv", "--inputs", "gas main", "--outputs", "<oven>", "--json"], { cwd }).stdout,
    ),
    9,
  );
});

test("a log is data, and needs no names", async () => {
  const [compiled, log] = [compile(OVEN), join(scratchFolder(), "run.jsonl")];
  const plant = new SimulatedPlant(compiled.model);
  let listener;
  const measure = () =>
    setImmediate(() => listener.message({ measurement: { seq: plant.step, readings: [...plant.measurement] } }));
  const link = {
    name: "test",
    open: async (given) => void ((listener = given), measure()),
    send: ({ plan, status }) => status === "stopped" || (plant.advance(plan[0]), measure()),
    close: async () => {},
  };
  await new ControlLoop(compiled, { link, log, scenario: true }).run();
  const table = await readTable(log);
  expectOven(identify(table));
  expect(identify(table, { period: 4 }).warnings).toEqual([
    expect.stringMatching(/does not suit the device.*samples every 2 s/),
  ]);
});

test("data that supports no model writes none, and data is never overwritten", () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "flat.csv"), `t,u,y\n${Array.from({ length: 50 }, (_, k) => `${k},0,${k % 3}\n`).join("")}`);
  const run = (output) => trimtab(["identify", "flat.csv", "--inputs", "u", "--outputs", "y", "-o", output], { cwd });
  expect(run("m.yaml")).toMatchObject({ status: 2, stderr: expect.stringMatching(/^trimtab: u never moved/) });
  expect(existsSync(join(cwd, "m.yaml"))).toBe(false);
  expect(run("flat.csv")).toMatchObject({ status: 2, stderr: expect.stringContaining("would overwrite") });
});

test.skipIf(!chromium)("the library's recording is identified, and its report draws every chart", async () => {
  const { model } = compile(OVEN);
  const { columns, ended } = await excite(rigOf(model), { simulate: model, start: [20], duration: 1000 });
  const found = identify(columns, { inputs: ["gas, main"], outputs: ["<oven>"] });
  expect(ended).toBe("finished");
  expectOven(found, 9);
  const browser = await launchBrowser(chromium);
  try {
    const { page, complaints } = await openPage(browser, identificationReport(found));
    expect(await page.locator("figcaption").allInnerTexts()).toEqual(
      [expect.stringMatching(/^<oven> ?\s*fit 9/), "gas, main", "<oven>", "gas, main → <oven>"].map((text) =>
        typeof text === "string" ? expect.stringContaining(text) : text,
      ),
    );
    const [, input, , step] = await inkOf(page);
    expect([input.lines > 500, step.lines > 500, complaints, await layoutFaults(page)]).toEqual([true, true, [], []]);
  } finally {
    await browser.close();
  }
});
