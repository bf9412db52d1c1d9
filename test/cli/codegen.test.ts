import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { gcc } from "../codegen/generated.js";
import { casePath } from "../support/cases.js";
import { scratchFolder, trimtab } from "../support/cli.js";

const SCALAR = { sampleTime: 1, horizon: 3, plant: { time: "discrete", A: [[0.9]], B: [[1]] }, weights: { state: 1 } };
const NO_COMPILER = { CC: "no-such-compiler" };

function codegen(model: string | object, args: string[] = [], { cwd = scratchFolder(), env = {} } = {}) {
  if (typeof model === "object") writeFileSync(join(cwd, "model.json"), JSON.stringify(model));
  const argument = typeof model === "object" ? "model.json" : model;
  const result = trimtab(["codegen", argument, "-o", "src/mpc", ...args], { cwd, env });
  return { ...result, cwd, folder: join(cwd, "src/mpc") };
}

describe("trimtab codegen", () => {
  it("makes the folder, writes the same files every time, and states the flash and RAM", () => {
    const [first, second] = [0, 1].map(() => codegen("aircraft", ["--name", "plane"]));
    expect(first).toMatchObject({ status: 0, stdout: expect.stringMatching(/flash +[\d.]+ KB.*\n +RAM +[\d.]+ KB/) });
    expect(readdirSync(first.folder).sort()).toEqual(["plane-qp.c", "plane-selftest.c", "plane.c", "plane.h"]);
    for (const file of readdirSync(first.folder)) {
      expect(readFileSync(join(second.folder, file), "utf8")).toBe(readFileSync(join(first.folder, file), "utf8"));
    }
  });

  it.each([
    ["Forêt 2 */", "Foret_2"],
    ["3-axis", "mpc_3_axis"],
    ["time", "mpc_time"],
    ["温度", "mpc"],
  ])("names the code for a model called %s %s", (name, prefix) => {
    expect(JSON.parse(codegen({ ...SCALAR, name }, ["--json"]).stdout).name).toBe(prefix);
  });

  it.each(["my plane", "2fast", "../up", "math", ""])("refuses the name %j, and suggests another", (name) => {
    const { status, stderr, cwd } = codegen("aircraft", ["--name", name]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/try --name [a-z]\w*\n$/)]);
    expect(readdirSync(cwd)).toEqual([]);
  });

  it("leaves the user's files alone, and removes one of its own that no longer belongs", () => {
    const { cwd, folder } = codegen({ ...SCALAR, offsetFree: true }, ["--name", "mpc"]);
    expect(readdirSync(folder)).toContain("mpc-targets.c");
    writeFileSync(join(folder, "main.c"), "mine");
    expect(codegen(SCALAR, ["--name", "main"], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("left alone"),
    });
    expect(codegen(SCALAR, ["--name", "mpc"], { cwd }).status).toBe(0);
    expect(readdirSync(folder).sort()).toEqual(["main.c", "mpc-qp.c", "mpc-selftest.c", "mpc.c", "mpc.h"]);
    expect(readFileSync(join(folder, "main.c"), "utf8")).toBe("mine");
  });

  it("refuses a folder that is a file", () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, "src"), "");
    const { status, stderr } = codegen("aircraft", [], { cwd });
    expect([status, stderr]).toEqual([2, expect.stringContaining("is a file; name a folder")]);
  });

  it("refuses --float for numbers that it cannot hold", () => {
    const { status, stderr } = codegen({ ...SCALAR, plant: { ...SCALAR.plant, B: [[1e-45]] } }, ["--float"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("single precision cannot hold")]);
  });

  it.skipIf(!gcc)("flies --float, and warns only where single precision is not enough", () => {
    const [good, bad] = ["aircraft", "far-from-origin"].map((name) => codegen(casePath(name), ["--float", "--json"]));
    expect(JSON.parse(good.stdout).flight).toMatchObject({ notFlownBecause: null, samples: 120, isEnough: true });
    expect(JSON.parse(good.stdout).flight.error).toBeGreaterThan(1e-8);
    expect(good.stderr).not.toContain("warning");
    expect([bad.status, bad.stderr]).toEqual([0, expect.stringMatching(/warning: .*single precision is not enough/)]);
  });

  it("says so when there is no compiler to fly --float with, and still finds data that it cannot hold", () => {
    const [good, bad] = ["aircraft", "far-from-origin"].map((name) =>
      codegen(casePath(name), ["--float"], { env: NO_COMPILER }),
    );
    expect([good.status, good.stderr]).toEqual([0, expect.stringMatching(/single precision was not checked/)]);
    expect(good.stdout).toContain("not flown");
    expect(bad.stderr).toContain("single precision is not enough");
  });
});
