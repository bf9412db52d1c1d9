import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { compile } from "../../offline/compile.js";
import { replayLog } from "../../src/loop/index.js";
import { aircraft, tanks } from "../links/support/models.js";
import { modelFile } from "../links/support/processes.js";
import { columns, errorOfPeak, exactLoop } from "../support/cases.js";
import { parseCsv, PROJECT, scratchFolder, trimtab } from "../support/cli.js";
import { startLoop } from "./support/memory.js";

const compiled = compile(aircraft());
const exact = exactLoop("aircraft");
/** The header, then the 120 samples. */
let lines: string[];

function logFile(text: string) {
  const path = join(scratchFolder(), "log");
  writeFileSync(path, text);
  return path;
}

async function record() {
  const log = logFile("");
  const { ask, ended } = await startLoop(compiled, { scenario: true, log });
  for (const [seq, readings] of exact.states.entries()) await ask({ seq, readings });
  await ended;
  return readFileSync(log, "utf8")
    .split("\n")
    .filter((line) => /"trimtab-log"|"type":"sample"/.test(line));
}
const recorded = async () => [...(lines ??= await record())];

it("gives back the flight as a trace and a report", async () => {
  const report = logFile("");
  const { status, stdout } = trimtab([
    "replay",
    logFile((await recorded()).join("\r\n")),
    "--csv",
    "-",
    "--report",
    report,
  ]);
  expect(status).toBe(0);
  expect(errorOfPeak(columns(parseCsv(stdout), "u."), exact.inputs)).toBeLessThan(1e-6);
  expect(readFileSync(report, "utf8")).toContain("elevator");
});

it("replays a log cut anywhere in its last line", async () => {
  const [header, first, second] = await recorded();
  for (let end = 1; end < second.length; end += 7) {
    const summary = await replayLog(logFile([header, first, second.slice(0, end)].join("\n")));
    expect(summary).toMatchObject({ samples: 1, differences: 0, truncated: true });
  }
  const cut = trimtab(["replay", logFile((await recorded()).join("\n").slice(0, -20))]);
  expect(cut).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("119 samples"),
    stderr: expect.stringContaining("cut short"),
  });
});

it("notices a difference in the last bit, unless given a tolerance", async () => {
  const log = await recorded();
  const sample = JSON.parse(log[31]);
  sample.u[0] *= 1 + Number.EPSILON;
  const path = logFile(log.with(31, JSON.stringify(sample)).join("\n"));
  expect(trimtab(["replay", path])).toMatchObject({ status: 1, stdout: expect.stringContaining("first at sample 30") });
  expect(trimtab(["replay", path, "--tolerance", "1e-12"]).status).toBe(0);
});

it("tries another controller on the measurements, if it has the same layout", async () => {
  const path = logFile((await recorded()).join("\n"));
  const gentle = modelFile(aircraft({ weights: { state: [0, 100, 0, 100], input: 1 } }));
  expect(
    JSON.parse(trimtab(["replay", path, "--controller", gentle, "--json"]).stdout).largestDifference,
  ).toBeGreaterThan(1);
  await expect(replayLog(path, { controller: compile(tanks()) })).rejects.toThrow("was recorded with");
});

it.each([
  ["an empty file", () => [], "not a Trimtab log"],
  ["a model", () => [JSON.stringify(aircraft())], "not a Trimtab log"],
  ["a newer log", (log) => log.with(0, log[0].replace('"version":1', '"version":2')), "newer Trimtab"],
  ["a damaged line", (log) => log.with(5, log[5].slice(0, 30)), "log:6: is damaged"],
  ["a missing field", (log) => log.with(5, log[5].replace('"readings"', '"r"')), "log:6: is damaged at readings"],
  ["a missing start", (log) => log.toSpliced(1, 1), "out of order"],
])("refuses %s", async (_, damage, message) => {
  const result = trimtab(["replay", logFile(damage(await recorded()).join("\n"))]);
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

it("skips records of a kind that it does not know", async () => {
  const path = logFile((await recorded()).toSpliced(4, 0, '{"type":"weather"}').join("\n"));
  expect(await replayLog(path)).toMatchObject({ samples: 120, differences: 0, truncated: false });
});

it("still reads a version 1 log, with every kind of record", async () => {
  const summary = await replayLog(join(PROJECT, "test/fixtures/links/log-v1.jsonl"), { tolerance: 1e-8 });
  expect(summary).toMatchObject({ samples: 7, differences: 0 });
});

it.skipIf(!existsSync("/dev/full"))("a full disk costs the log, not the loop", async () => {
  const { ask, stop, notices } = await startLoop(compiled, { log: "/dev/full" });
  await expect.poll(() => notices.join(), { timeout: 60_000 }).toContain("is incomplete");
  expect(await ask({ seq: 0, readings: [0, 0, 0, 1] })).toMatchObject({ status: "solved" });
  expect((await stop()).logFailure).toContain("no space");
});

it("a 100,000-sample lockstep run over MQTT holds its memory flat, and replays exactly", async () => {
  const log = logFile("");
  const script = join(PROJECT, "test/loop/support/long-run.mjs");
  const run = spawnSync(process.execPath, ["--expose-gc", script, modelFile(compiled), log], { encoding: "utf8" });
  expect(run.stderr).toBe("");
  const { early, late } = JSON.parse(run.stdout);
  // A leak of 25 bytes a sample would show.
  expect(late - early).toBeLessThan(2e6);
  expect(await replayLog(log)).toMatchObject({ samples: 100_000, differences: 0, largestDifference: 0 });
}, 600_000);

it("does not call a log with no samples identical", async () => {
  const { status, stdout } = trimtab(["replay", logFile(`${(await recorded())[0]}\n`)]);
  expect([status, stdout]).toEqual([0, expect.stringContaining("has no samples")]);
});
