import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { columns, errorOfPeak, exactLoop, readCase } from "../support/cases.js";
import { CLI, parseCsv, scratchFolder, trimtab } from "../support/cli.js";

function modelFile(model) {
  const path = join(scratchFolder(), "model.json");
  writeFileSync(path, JSON.stringify(model));
  return path;
}

const trace = (...args) => parseCsv(trimtab(["simulate", ...args, "--csv", "-"]).stdout);
const summary = (...args) => JSON.parse(trimtab(["simulate", ...args, "--json"]).stdout);
const unstableWith = (changes) => modelFile({ ...readCase("unstable"), ...changes });

test.each(["aircraft", "cartpole", "masses", "quadcopter", "servo"])(
  "the bundled %s follows its exact loop",
  (name) => {
    const rows = trace(name);
    expect(new Set(rows.map(({ status }) => status))).toEqual(new Set(["solved"]));
    expect(errorOfPeak(columns(rows, "u."), exactLoop(name).inputs)).toBeLessThan(1e-6);
  },
);

test("by default it plots the flight and sums it up, even beside a folder of the model's name", () => {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "aircraft"));
  const { status, stdout } = trimtab(["simulate", "aircraft"], { cwd });
  expect(status).toBe(0);
  expect(stdout).toMatch(/attack \(deg\)\n +0.5 ┤.*pitch \(deg\).*elevator.*solved +120 of 120\n +limits +all held/s);
  expect(Math.max(...stdout.split("\n").map((line) => line.length))).toBeLessThanOrEqual(80);
  expect(stdout).not.toContain("\x1b");
});

test("a trace has the documented columns, and the reference in force at each step", () => {
  const rows = trace("aircraft");
  expect(Object.keys(rows[0]).join()).toMatch(
    /^step,time,x.speed,.*,y.attack,y.pitch,u.elevator,u.flaperon,ref.x.speed,.*,status,iterations,solveMicroseconds$/,
  );
  expect(rows[3]).toMatchObject({ step: "3", time: "0.15" });
  expect([0, 59, 60].map((step) => rows[step]["ref.x.pitch"])).toEqual(["10", "10", "0"]);
});

test("with an estimator, the trace has the readings and the estimates beside the truth", () => {
  const last = trace("tanks").at(-1);
  expect(last["d.drain"]).toBe("2");
  for (const column of ["measured.level1", "estimate.tank1"]) {
    expect(last[column]).not.toBe(last["x.tank1"]);
    expect(Math.abs(Number(last[column]) - Number(last["x.tank1"]))).toBeLessThan(0.1);
  }
});

test("awkward names stay text in the trace and in the terminal", () => {
  const name = 'Température, "haute"\n\x1b[2J';
  const path = unstableWith({ states: [{ name }] });
  expect(trace(path)[0][`x.${name}`]).toBe("1.9");
  expect(trimtab(["simulate", path]).stdout).toContain('Température, "haute"  [2J');
});

test("--json, --csv and --report work together", () => {
  const cwd = scratchFolder();
  const { stdout } = trimtab(["simulate", "aircraft", "--json", "--csv", "a.csv", "--report", "a.html"], { cwd });
  const result = JSON.parse(stdout);
  const iterations = parseCsv(readFileSync(join(cwd, "a.csv"), "utf8")).map((row) => Number(row.iterations));
  expect(result).toMatchObject({
    steps: 120,
    solved: 120,
    diverged: false,
    iterations: { max: Math.max(...iterations) },
  });
  expect(result.iterations.mean).toBeCloseTo(iterations.reduce((a, b) => a + b) / 120, 9);
  expect(result.outputs[0].highest).toBeCloseTo(0.5, 6);
  expect(readFileSync(join(cwd, "a.html"), "utf8")).toMatch(/^<!doctype html>/i);
});

test("the solver's flags reach it", () => {
  const mean = (...flags) => summary("aircraft", "--no-polish", ...flags).iterations.mean;
  const usual = mean();
  expect(mean("--cold")).toBeGreaterThan(usual);
  expect(mean("--tolerance", "1e-9")).toBeGreaterThan(usual);
  expect(mean("--metric", "none", "--gamma", "1", "--alpha", "0.5")).toBeGreaterThan(usual);
  expect(mean("--max-iterations", "3")).toBeLessThanOrEqual(3);
  expect(summary("aircraft", "--no-polish", "--time-limit", "1e-9").statuses["time-limit"]).toBeGreaterThan(0);
  expect(summary("aircraft", "--kernel", "plain").solved).toBe(120);
});

describe("a compiled controller", () => {
  const compiled = () => JSON.parse(trimtab(["compile", "aircraft", "-o", "-"]).stdout);

  test("gives the inputs of its model, bit for bit", () => {
    expect(columns(trace(modelFile(compiled())), "u.")).toEqual(columns(trace("aircraft"), "u."));
  });

  test("is refused when damaged, newer, or given a flag of compile", () => {
    const good = compiled();
    for (const [data, flags, message] of [
      [{ ...good, model: { ...good.model, horizon: 11 } }, [], /damaged/],
      [{ ...good, version: 99 }, [], /newer/],
      [good, ["--gamma", "2"], /already compiled, so --gamma/],
    ]) {
      const { status, stderr } = trimtab(["simulate", modelFile(data), ...flags]);
      expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    }
  });
});

describe("failure", () => {
  test("a model without a scenario is told to add one", () => {
    const { status, stderr } = trimtab(["simulate", unstableWith({ scenario: undefined })]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/model.json: .*no scenario.*"steps"/)]);
  });

  test("unsolved samples exit 1, and the trace is still written", () => {
    const { status, stdout, stderr } = trimtab(["simulate", unstableWith({ states: [{ max: 1 }] }), "--csv", "-"]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/of 30 samples not solved, the first at step 0/)]);
    expect(parseCsv(stdout).map((row) => row.status)).toContain("infeasible");
  });

  test.each([30, 3000])("a plant beyond recovery is reported as diverged in %d steps", (steps) => {
    const path = unstableWith({ horizon: 5, scenario: { steps, initialState: [2.1] } });
    const { status, stdout, stderr } = trimtab(["simulate", path]);
    expect([status, stderr]).toEqual([1, expect.stringContaining("diverged")]);
    expect(stdout).not.toMatch(/NaN|Infinity/);
  });

  test("two outputs cannot be one file", () => {
    const { status, stderr } = trimtab(["simulate", "aircraft", "--csv", "a", "--report", "./a"], {
      cwd: scratchFolder(),
    });
    expect([status, stderr]).toEqual([2, expect.stringContaining("would overwrite the file of --csv")]);
  });

  test("Ctrl-C leaves no partial trace", async () => {
    const cwd = scratchFolder();
    const path = unstableWith({ horizon: 5, scenario: { steps: 1e8 } });
    const child = spawn(process.execPath, [CLI, "simulate", path, "--csv", "a.csv"], { cwd, timeout: 100_000 });
    await vi.waitUntil(() => readdirSync(cwd).length > 0, { timeout: 90_000 });
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
    expect(readdirSync(cwd)).toEqual([]);
  });
});
