import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, describe, expect, it } from "vitest";
import { loadModelData } from "../../cli/load.js";
import { generate } from "../../offline/codegen/generate.js";
import { buildDriver, NativeController, writeSources } from "../../offline/codegen/native.js";
import { withoutComments } from "../../offline/codegen/template.js";
import { compile } from "../../offline/index.js";
import { OVEN, TOO_HOT } from "../support/awkward-models.js";
import { readCase } from "../support/cases.js";
import { scratchFolder } from "../support/cli.js";
import { UNTUNED } from "../support/fly.js";
import { withFactor } from "../support/layouts.js";
import { findTool } from "../support/tools.js";
import { gcc, start, STRICT } from "./generated.js";

const PROGRAM = fileURLToPath(new URL("first-release.c", import.meta.url));
const gxx = findTool("g++", "the test of generated headers from C++");
const DOUBLE = { name: "mpc", precision: "double" };
const SCALAR = { sampleTime: 1, horizon: 1, plant: { time: "discrete", A: [[0.9]], B: [[1]] }, weights: { state: 1 } };

let aircraft, tanks;
beforeAll(() => {
  aircraft = compile(readCase("aircraft"), UNTUNED);
  tanks = compile({ ...loadModelData("tanks"), horizon: 12 }, UNTUNED);
});

/** Compiles each source of the controllers, which share a folder, and gives the objects. */
function objectsOf(codes, flags: string[], folder = scratchFolder()) {
  const sources = codes.flatMap(({ files }) => writeSources(folder, files));
  execFileSync(gcc, [...STRICT, ...flags, "-c", ...sources], { cwd: folder, stdio: "pipe" });
  return sources.map((source) => source.replace(/c$/, "o"));
}

describe.skipIf(!gcc)("generated C", () => {
  it.skipIf(!gxx)("links three controllers into a program written against the first release, in C and C++", () => {
    const folder = scratchFolder();
    const codes = [
      generate(aircraft, { name: "plane", precision: "double" }),
      generate(aircraft, { name: "plane_f", precision: "float" }),
      generate(tanks, { name: "tanks", precision: "double" }),
    ];
    const objects = objectsOf(codes, ["-O2"], folder);
    const program = join(folder, "program");
    for (const [compiler, ...language] of [
      [gcc, "-std=c99"],
      [gxx, "-std=c++11", "-x", "c++"],
    ]) {
      const flags = ["-pedantic", "-Wall", "-Wextra", "-Werror", "-I", folder];
      execFileSync(compiler, [...flags, ...language, PROGRAM, "-x", "none", ...objects, "-lm", "-o", program]);
      expect(spawnSync(program, { encoding: "utf8" })).toMatchObject({ stdout: "", status: 0 });
    }
  });

  it("has no writable globals, exports only its prefix, and takes only copies and square roots from the library", () => {
    const code = generate(tanks, { name: "mpc", precision: "float" });
    const objects = objectsOf([code], ["-O2", "-fno-pie", "-fno-stack-protector"]);
    const listed = execFileSync("nm", ["--format=posix", ...objects], { encoding: "utf8" });
    const symbols = [...listed.matchAll(/^(\S+) (\w) /gm)].map(([, name, type]) => ({ name, type }));
    const foreign = symbols.filter(({ name, type }) => /[A-Z]/.test(type) && !name.startsWith("mpc_"));
    expect(symbols.filter(({ type }) => !"tTrU".includes(type))).toEqual([]);
    expect(["memcpy", "memmove", "memset", "sqrtf"]).toEqual(expect.arrayContaining(foreign.map(({ name }) => name)));
    const included = [...code.files.values()].join("").match(/^#include .*/gm);
    expect(new Set(included)).toEqual(new Set(['#include "mpc.h"', "#include <math.h>", "#include <string.h>"]));
  });

  it("compiles under each name that would turn an identifier of its own into a public one", () => {
    const sweeping = withFactor(compile(readCase("aircraft"), { ...UNTUNED, form: "stagewise" }), "filter");
    const text = [tanks, sweeping].flatMap((compiled) => [...generate(compiled, DOUBLE).files.values()]).join("");
    const words = [...new Set(withoutComments(text).match(/(?<![.>\w])[A-Za-z]\w*/g))];
    const endings = words.filter((word) => word.startsWith("mpc_")).map((word) => word.slice(3));
    const own = words.filter((word) => !word.startsWith("mpc_") && word !== "size_t");
    const names = own.flatMap((word) =>
      endings.flatMap((end) => (word.endsWith(end) ? word.slice(0, -end.length) : [])),
    );
    for (const name of new Set(["model", ...names])) {
      for (const compiled of [tanks, sweeping]) objectsOf([generate(compiled, { ...DOUBLE, name })], ["-fsyntax-only"]);
    }
  });

  const limited = { ...SCALAR, inputs: [{ min: -1, max: null }] };
  it.each([
    ["no limits", SCALAR, "dense"],
    ["one limit row", limited, "dense"],
    ["no limits, in stages", { ...SCALAR, horizon: 3, delay: 1, preview: true }, "stagewise"],
    ["targets without limits", { ...SCALAR, offsetFree: true }, "dense"],
    ["the smallest filter", { ...limited, horizon: 2, estimator: { processNoise: 1, measurementNoise: 1 } }, "filter"],
  ])("compiles without a warning when optimised, with %s, and passes its self-test", async (_, model, layout) => {
    const compiled = compile(model, { ...UNTUNED, form: layout === "dense" ? "dense" : "stagewise" });
    const chosen = layout === "filter" ? withFactor(compiled, layout) : compiled;
    // Without `inline`, GCC names unused functions as Clang does.
    const builds = { double: ["-O3", "-Wshadow", "-Wconversion"], float: ["-O2", "-Dinline=", "-Wvla"] };
    for (const [precision, flags] of Object.entries(builds)) {
      expect(await start(chosen, precision, flags).native.call("self_test")).toEqual([0]);
    }
  });

  it("keeps awkward names as text", async () => {
    const names = ["*/ #error /*", "élévation θ", "a b", "a-b??/", "\u202e\n\\", "NAME_t $& QP_solve"];
    const signals = names.map((name) => ({ name, unit: name }));
    const plant = { time: "discrete", A: [[0.9]], B: [names.map(() => 1)] };
    const compiled = compile({
      ...SCALAR,
      name: names.join(),
      plant,
      inputs: signals,
      weights: { state: 1, input: 1 },
    });
    const { code, native } = start(compiled);
    expect(await native.call("self_test")).toEqual([0]);
    expect(code.files.get("mpc.h")).toContain("mpc_INPUT_elevation = 1, /* élévation θ");
    expect(code.files.get("mpc.h")).toContain("NAME_t $& QP_solve");
  });

  it("never passes a limit that single precision rounds outwards", async () => {
    const { native } = start(compile({ ...SCALAR, inputs: [{ min: -0.1, max: 0.1 }] }, UNTUNED), "float");
    for (const state of [-5, 5]) {
      const size = Math.abs((await native.step([state])).u[0]);
      expect(size).toBeLessThanOrEqual(0.1);
      expect(size).toBeCloseTo(0.1, 7);
    }
  });

  it.each(["double", "float"])("gives a finite input within its limits for any reading, in %s", async (precision) => {
    const { native } = start(aircraft, precision);
    for (const size of [1e3, 1e9, 1e15, 1e18, 1e30, 3e38, 1e150, 1e308, Infinity, 1e-320]) {
      for (const state of [
        [size, 0, 0, 0],
        [0, size, -size, size],
      ]) {
        const { u } = await native.step(state);
        expect(Math.max(...u.map(Math.abs))).toBeLessThanOrEqual(25);
      }
    }
    await native.call("set_reference", 1, 0, 0, 0, 10, 0, 0);
    expect(await native.step([0, 0, 0, 0])).toMatchObject({ status: "solved", u: [-25, 25] });
  });

  it.each(["double", "float"])("gives an absurd reading the exact input or no verdict, in %s", async (precision) => {
    const { native } = start(compile(OVEN, UNTUNED), precision);
    const solved = [];
    for (const reading of TOO_HOT) {
      await native.call("reset", 1, 70, 0);
      const { u, status } = await native.step([reading, 0]);
      if (status === "solved") solved.push(u[0]);
    }
    expect(new Set(solved)).toEqual(new Set([60]));
  });

  it("fails its self-test at the first sample that a wrong table spoils", async () => {
    const code = generate(aircraft, DOUBLE);
    code.files.set("mpc.c", code.files.get("mpc.c").replace(/(model_bounds\[\d+\] = \{[^}]*? 25, )25/, "$124.99"));
    const native = new NativeController(buildDriver(aircraft, code, scratchFolder(), []), 2);
    expect(await native.call("self_test")).toEqual([1]);
    await native.close();
  });

  it("refuses to compile where infinities and NaN would be ignored", () => {
    expect(() => objectsOf([generate(aircraft, DOUBLE)], ["-ffast-math"])).toThrow(/without -ffast-math/);
  });
});

it("a long horizon's RAM grows in proportion to it", () => {
  const [short, long] = [200, 800].map((horizon) => {
    const model = { ...SCALAR, horizon, inputs: [{ min: -1, max: 1 }] };
    return generate(compile(model, { ...UNTUNED, form: "stagewise" }), DOUBLE).footprint.memory;
  });
  expect(long / short).toBeLessThan(4.1);
});
