import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { compile } from "../../offline/compile.js";
import { ControlLoop, replayLog } from "../../src/loop/index.js";
import { modelFile } from "../links/support/processes.js";
import { scratchFolder, trimtab } from "../support/cli.js";
import { UNTUNED } from "../support/fly.js";
import { memoryLink, startLoop } from "./support/memory.js";
import { HEATER } from "./support/models.js";

const compiled = compile({ ...HEATER, scenario: { ...HEATER.scenario, steps: 20 } }, UNTUNED);

async function record(log: string, samples: number) {
  const { ask, stop, notices } = await startLoop(compiled, { log });
  for (let seq = 0; seq < samples; seq++) await ask({ seq, readings: [seq] });
  await stop();
  return notices;
}

it("every earlier log is kept beside the new, even by a run that no device answers", async () => {
  const folder = scratchFolder();
  const log = join(folder, "flight.jsonl");
  await record(log, 3);
  expect((await record(log, 0))[0]).toMatch(/the last log is kept as .*flight\.\d{4}-.*Z\.jsonl/);
  await record(log, 0);
  await record(log, 2);
  const lengths = await Promise.all(
    readdirSync(folder).map(async (name) => (await replayLog(join(folder, name))).samples),
  );
  expect(lengths.sort()).toEqual([0, 0, 2, 3]);
  expect((await replayLog(log)).samples).toBe(2);
});

it("a log behind a symbolic link is kept too, and the link leads to the new one", async () => {
  const [folder, link] = [scratchFolder(), join(scratchFolder(), "latest")];
  await record(join(folder, "log"), 3);
  symlinkSync(join(folder, "log"), link);
  await record(link, 1);
  expect(readdirSync(folder)).toHaveLength(2);
  expect((await replayLog(link)).samples).toBe(1);
});

it.each([JSON.stringify(HEATER), JSON.stringify(compiled), "sampleTime: 1\n"])(
  "what is not a log is never replaced (%#)",
  (text) => {
    const log = join(scratchFolder(), "model");
    writeFileSync(log, text);
    expect(() => new ControlLoop(compiled, { link: memoryLink(), log })).toThrow("is not a Trimtab log");
    expect(readFileSync(log, "utf8")).toBe(text);
  },
);

it("replay says when a log has no end", async () => {
  const log = join(scratchFolder(), "log");
  await record(log, 3);
  writeFileSync(log, readFileSync(log, "utf8").replace(/.*"type":"end".*\n/, ""));
  expect(trimtab(["replay", log])).toMatchObject({ status: 0, stderr: expect.stringContaining("has no end") });
});

it.skipIf(!existsSync("/dev/full")).each([
  ["simulate", "--report"],
  ["simulate", "--csv"],
  ["hil", "--lockstep", "--report"],
])("%s keeps its summary when the disk is full for %s %s", (command, ...flags) => {
  const { status, stdout, stderr } = trimtab([command, modelFile(compiled), "--json", ...flags, "/dev/full"]);
  expect(JSON.parse(stdout)).toMatchObject({ steps: 20, solved: 20 });
  expect([status, stderr]).toEqual([1, expect.stringContaining("/dev/full: cannot be written")]);
});

it("no output replaces a table that the model reads, or the file of --commands", () => {
  const cwd = scratchFolder();
  const table = "step,x1.reference\n0,1\n";
  writeFileSync(join(cwd, "plan.csv"), table);
  writeFileSync(
    join(cwd, "m.json"),
    JSON.stringify({ ...HEATER, scenario: { steps: 5, tables: [{ file: "plan.csv" }] } }),
  );
  expect(trimtab(["simulate", "m.json", "--csv", "plan.csv"], { cwd }).stderr).toContain("which the model reads");
  const flags = ["--commands", "plan.csv", "--csv", "plan.csv"];
  expect(trimtab(["hil", modelFile(compiled), ...flags], { cwd }).stderr).toContain("the file of --commands");
  expect(readFileSync(join(cwd, "plan.csv"), "utf8")).toBe(table);
});

it("no other output replaces a log", async () => {
  const log = join(scratchFolder(), "flight.jsonl");
  await record(log, 3);
  const { status, stderr } = trimtab(["hil", modelFile(compiled), "--csv", log]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("would overwrite the log of a run")]);
  expect((await replayLog(log)).samples).toBe(3);
});
