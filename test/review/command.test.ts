import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder, trimtab } from "../support/cli.js";

function cartFile() {
  const path = join(scratchFolder(), "cart.json");
  // prettier-ignore
  const plant = { time: "continuous", A: [[0, 1], [0, 0]], B: [[0], [1]], C: [[1, 0]] };
  writeFileSync(
    path,
    JSON.stringify({
      sampleTime: 0.1,
      horizon: 8,
      plant,
      inputs: [{ name: "<b>force" }],
      weights: { output: 1, move: 1 },
    }),
  );
  return path;
}

test("review prints JSON, and writes a report in which names stay text", () => {
  const model = cartFile();
  const report = model.replace(".json", ".html");
  const { status, stdout } = trimtab(["review", model, "--json", "--report", report, "--samples", "5"]);
  const { margins, findings, search } = JSON.parse(stdout);
  expect([status, findings[0].key, search.samples]).toEqual([0, "horizon", 5]);
  const number = expect.any(Number);
  expect(margins).toMatchObject([
    { input: "<b>force", gainUp: number, gainDown: null, phaseDegrees: number, delaySeconds: number },
  ]);
  const page = readFileSync(report, "utf8");
  expect([page.includes("barely damped"), page.includes("Loop gain"), page.includes("<b>force")]).toEqual([
    true,
    true,
    false,
  ]);
});

test("with --strict a finding fails the command, after the review is shown", () => {
  const { status, stdout } = trimtab(["review", cartFile(), "--strict", "--samples", "5"]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/a search, and not a proof[^]*To mend\n {2}- horizon: the controller is barely damped/);
});

test.each([
  [["--range", "x1=2:1"], /the smaller first/],
  [["--range", "x11=0:1"], /--range x11: the search varies no such signal; (did you mean|it takes) "x1"/],
])("a bad range %j is refused with its mend", (flags, message) => {
  const { status, stderr } = trimtab(["review", cartFile(), ...flags]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
