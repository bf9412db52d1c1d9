import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { compile } from "../../offline/compile.js";
import { aircraft, tanks } from "../links/support/models.js";
import { modelFile } from "../links/support/processes.js";
import { casePath, columns, errorOfPeak, exactLoop } from "../support/cases.js";
import { parseCsv, scratchFolder, trimtab } from "../support/cli.js";

const AIRCRAFT = casePath("aircraft");
const attackOf = ({ outputs: [{ lowest, highest }] }) => Math.max(-lowest, highest);

it("flies in real time with lost commands, and writes a report and a log that replays", () => {
  const [report, log] = ["flight.html", "log"].map((name) => join(scratchFolder(), name));
  const faults = ["--inject-loss", "0.03", "--inject-corruption", "0.02"];
  const { status, stdout } = trimtab(["hil", AIRCRAFT, ...faults, "--json", "--report", report, "--log", log]);
  const flight = JSON.parse(stdout);
  expect(status).toBe(0);
  expect(flight.device.onPlan).toBeGreaterThan(0);
  expect(flight.device.seconds).toBeGreaterThan(5.5);
  expect(attackOf(flight)).toBeLessThanOrEqual(0.501);
  expect(readFileSync(report, "utf8")).toContain("attack");
  expect(trimtab(["replay", log]).status).toBe(0);
});

it("holds attack within 0.5° with delay: 1 and a sample of injected delay", () => {
  const { status, stdout } = trimtab(["hil", modelFile(aircraft({ delay: 1 })), "--inject-delay", "1", "--json"]);
  const flight = JSON.parse(stdout);
  expect(status).toBe(0);
  expect(flight.device.latencyMicroseconds.median).toBeGreaterThan(48_000);
  expect(flight.outputs[1].highest).toBeGreaterThan(9.9);
  expect(attackOf(flight)).toBeLessThanOrEqual(0.5 + 1e-6);
});

it("says at once that an injected delay needs one in the model, and fails", () => {
  const { status, stderr } = trimtab(["hil", AIRCRAFT, "--inject-delay", "1", "--timeout", "1"]);
  expect(stderr).toMatch(/^warning: .*set "delay": 1 in the model/m);
  expect(status).toBe(1);
});

it("in lockstep gives the exact closed loop", () => {
  const rows = parseCsv(trimtab(["hil", AIRCRAFT, "--lockstep", "--csv", "-"]).stdout);
  expect(errorOfPeak(columns(rows, "u."), exactLoop("aircraft").inputs)).toBeLessThan(1e-6);
});

it("in lockstep has simulate's trace, estimates beside the truth", () => {
  const model = modelFile(compile(tanks()));
  const trace = (...args) =>
    parseCsv(trimtab([...args, model, "--csv", "-"]).stdout).map((row) => ({ ...row, solveMicroseconds: 0 }));
  const rows = trace("hil", "--lockstep");
  expect(rows).toHaveLength(300);
  expect(rows).toEqual(trace("simulate"));
});

it("ends, rather than waits, when nothing gets through", () => {
  const { status, stderr } = trimtab(["hil", AIRCRAFT, "--inject-loss", "1"]);
  expect(status).toBe(1);
  expect(stderr).toContain("no controller was heard");
});

it.each([
  [["hil", AIRCRAFT, "--inject-loss", "5"], "from 0 to 1"],
  [["hil", AIRCRAFT, "--log", AIRCRAFT], "would overwrite the input"],
  [["run", AIRCRAFT], "--link"],
  [["run", AIRCRAFT, "--link", "COM3"], "must start with serial:"],
  [["run", AIRCRAFT, "--link", "serial:a", "--link", "serial:a?baud=9600"], "given twice"],
])("refuses the usage %#", (args, message) => {
  expect(trimtab(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
