import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { PROJECT, scratchFolder } from "../support/cli.js";

const HEAD = "sampleTime: 1\nhorizon: 5\nweights: { input: 1 }\nplant:\n  time: discrete\n";
const rows = (count: number, row: (i: number) => string) => Array.from({ length: count }, (_, i) => row(i)).join("");
const full = (i: number) => `  - [${rows(500, (j) => `${i === j ? 0.5 : "-1.2345678901234567e-05"}, `)}]\n`;

const FILES: [string, () => string, string][] = [
  ["largest.yaml", () => `${HEAD}  B: [${"1; ".repeat(500)}]\n  A:\n${rows(500, full)}`, "accepted"],
  ["block.yaml", () => `${HEAD}  A:\n${"    - 0\n".repeat(900_000)}`, "over 200,000 YAML values"],
  ["words.yaml", () => `a: [${"b,".repeat(3_000_000)}]`, "over 200,000 YAML values"],
  ["long.yaml", () => `a: [${"0 ".repeat(6_000_000)}]`, "over 10,000,000 characters"],
  ["closers.yaml", () => `a: ${"]".repeat(5_000_000)}`, "line 1: not valid YAML"],
  ["indented.yaml", () => rows(2000, (i) => `${" ".repeat(i)}a:\n`), "nested too deeply"],
  [
    "laughs.yaml",
    () => `a0: &a0 [x]\n${rows(12, (i) => `a${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(9)}]\n`)}`,
    "alias",
  ],
  ["empties.json", () => `[${"{},".repeat(4_000_000)}{}]`, "over 1,000,000 lists and groups"],
  [
    "nulls.json",
    () => `{"sampleTime": 1, "horizon": 1, "plant": {"A": [[${"null,".repeat(2_000_000)}0]]}}`,
    "plant.A[0][0] must be",
  ],
  ["spaces.json", () => `{${" ".repeat(20_000_000)}x`, "line 1: not valid JSON"],
  ["huge.json", () => " ".repeat(65_000_000), "larger than 64 MB"],
];

test("under a heap of 512 MB, the largest plant is read and larger files are refused", () => {
  const folder = scratchFolder();
  for (const [name, text] of FILES) writeFileSync(join(folder, name), text());
  const module = (path: string) => JSON.stringify(pathToFileURL(join(PROJECT, "dist/offline", path)));
  const script = `
    import { readDataFile } from ${module("files/read.js")};
    import { parseModel } from ${module("model/parse.js")};
    for (const name of process.argv.slice(1)) {
      try { parseModel(readDataFile(name)); console.log("accepted"); }
      catch (error) { console.log(error.name, error.message); }
    }`;
  const flags = ["--max-old-space-size=512", "--input-type=module", "-e", script];
  const { stdout } = spawnSync(process.execPath, [...flags, ...FILES.map(([name]) => name)], {
    cwd: folder,
    encoding: "utf8",
  });
  expect(stdout.trimEnd().split("\n")).toEqual(FILES.map(([, , message]) => expect.stringContaining(message)));
}, 120_000);
