import { copyFileSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { casePath, readCase } from "../support/cases.js";
import { scratchFolder, trimtab } from "../support/cli.js";

test("the optimal metric takes the aircraft's condition number from 9103.6 to 1", () => {
  const { status, stdout } = trimtab([
    "compile",
    "aircraft",
    "--json",
    "--metric",
    "optimal",
    "--gamma",
    "2",
    "--alpha",
    "0.7",
  ]);
  const tuning = JSON.parse(stdout);
  expect(status).toBe(0);
  expect(tuning).toMatchObject({ metric: "optimal", gamma: 2, alpha: 0.7 });
  expect(tuning.condition.before).toBeCloseTo(9103.6, 1);
  expect(tuning.condition.after).toBeLessThan(1.01);
  expect(JSON.parse(trimtab(["compile", "aircraft", "--json", "--metric", "none"]).stdout).gammaStar).toBeCloseTo(
    0.96059,
    5,
  );
});

test("it says what it chose, and writes the same file every time", () => {
  const cwd = scratchFolder();
  const { stdout } = trimtab(["compile", "aircraft", "-o", "out.json"], { cwd });
  expect(stdout).toMatch(/condition number 9103.6 → .*γ = .*α = .*iterations .* → .*written +out.json/s);
  expect(readFileSync(join(cwd, "out.json"), "utf8")).toBe(trimtab(["compile", "aircraft", "-o", "-"]).stdout);
  expect(readdirSync(cwd)).toEqual(["out.json"]);
});

test.each(["model.json", "./model.json", "link.json"])("-o %s does not overwrite the model", (output) => {
  const cwd = scratchFolder();
  copyFileSync(casePath("unstable"), join(cwd, "model.json"));
  symlinkSync("model.json", join(cwd, "link.json"));
  const { status, stderr } = trimtab(["compile", "model.json", "-o", output], { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining("would overwrite the input")]);
  expect(JSON.parse(readFileSync(join(cwd, "model.json"), "utf8"))).toEqual(readCase("unstable"));
});

test.each([
  ["a syntax error", '{\n"horizon": 1\n"name": "x"}', /line 3/],
  ["a misspelt key", JSON.stringify({ ...readCase("unstable"), horizn: 3 }), /horizn .*"horizon"/],
  ["a cost that leaves the input free", JSON.stringify({ ...readCase("unstable"), weights: {} }), /weights/],
])("%s exits 2 with one line that names the file, and keeps an earlier output", (_, text, message) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "model.json"), text);
  writeFileSync(join(cwd, "out.json"), "earlier");
  const { status, stdout, stderr } = trimtab(["compile", "model.json", "-o", "out.json"], { cwd });
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(/^trimtab: model.json: .*\n$/);
  expect(stderr).toMatch(message);
  expect(readFileSync(join(cwd, "out.json"), "utf8")).toBe("earlier");
});

test.each([
  [["airplane"], /airplane: no such file.*aircraft, cartpole/],
  [["aircraft", "--gamma", "0"], /--gamma.*above 0/],
  [["aircraft", "--alpha", "fast"], /--alpha/],
  [["aircraft", "--metric", "best"], /optimal, jacobi, none/],
  [["aircraft", "-o", "missing/out.json"], /the folder missing does not exist/],
  [["aircraft", "-o", "-", "--json"], /cannot share standard output/],
])("compile %j is bad usage", (args, message) => {
  const { status, stderr } = trimtab(["compile", ...args], { cwd: scratchFolder() });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
