// The ways of building generated C, and what codegen finds by building it.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { generate } from "../../offline/codegen/generate.js";
import { buildDriver, NativeController, writeSources } from "../../offline/codegen/native.js";
import { compile } from "../../offline/compile.js";
import { InputError } from "../../src/errors.js";
import { kickedModel } from "../solver/model-keys.js";
import { readCase } from "../support/cases.js";
import { scratchFolder } from "../support/cli.js";
import { UNTUNED } from "../support/fly.js";
import { findTool } from "../support/tools.js";
import { gcc, STRICT } from "./generated.js";
import { codegen, everything, example, readmeCart } from "./support.js";

const [cmake, gxx, avrGcc] = ["cmake", "g++", "avr-gcc"].map((tool) => findTool(tool, "ways of building generated C"));
const NO_COMPILER = { CC: "no-such-compiler" };
const SEEDS = Array.from({ length: Number(process.env.BUILD_SEEDS ?? 4) }, (_, seed) => seed);

/** The first model from this seed on that can be compiled. */
function seeded(seed: number) {
  try {
    return compile(kickedModel(seed).model, { ...UNTUNED, form: seed % 2 ? "dense" : "stagewise" });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return seeded(seed + 1000);
  }
}

describe.skipIf(!gcc || !gxx || !avrGcc)("the sources", () => {
  it.each(["every key", ...SEEDS])(
    "compile as one unit in either order, for an AVR too, and their header as C++: %s",
    (seed) => {
      const cwd = scratchFolder();
      const compiled = typeof seed === "number" ? seeded(seed) : compile(everything(), UNTUNED);
      const code = generate(compiled, { name: "mpc", precision: "float" });
      const includes = writeSources(cwd, code.files).map((path) => `#include "${path}"\n`);
      const check = (compiler, flags, lines) =>
        execFileSync(compiler, [...flags, "-fsyntax-only", "-"], { cwd, input: lines.join("") });
      // The user's own code may follow, with names that the sources use as macros.
      check(gcc, [...STRICT, "-x", "c"], [...includes, "int ROWS, STATES, ALPHA;\n"]);
      const { memory, tables, largestObject } = code.avrFootprint;
      if (largestObject < 2 ** 15)
        check(avrGcc, ["-mmcu=atmega2560", "-std=gnu11", "-Werror", "-x", "c"], includes.toReversed());
      check(gxx, ["-std=c++11", "-pedantic", "-Wall", "-Werror", "-x", "c++"], ['#include "mpc.h"\n']);
      expect(memory - code.footprint.memory).toBeLessThan(200 + 0.1 * tables);
    },
  );

  it("take the page's calls, from C and from C++", () => {
    const { folder } = codegen(readCase("aircraft"), ["--name", "plane"], undefined, NO_COMPILER);
    const input = example("docs/generated-c.md", "c");
    execFileSync(gcc, [...STRICT, "-fsyntax-only", "-x", "c", "-"], { cwd: folder, input });
    execFileSync(gxx, ["-pedantic", "-Wall", "-Werror", "-fsyntax-only", "-x", "c++", "-"], { cwd: folder, input });
  });
});

it.skipIf(!gcc || !cmake)("CMake builds two controllers of one folder, into a project that uses -ffast-math", () => {
  const { folder } = codegen(readmeCart(), ["--cmake"], undefined, NO_COMPILER);
  codegen(readmeCart(), ["--cmake", "--name", "test", "--float"], folder, NO_COMPILER);
  const cwd = dirname(folder);
  const lines = ["cmake_minimum_required(VERSION 3.13)", "project(rig C)", "add_compile_options(-ffast-math)"];
  const target = [
    "add_subdirectory(mpc)",
    "add_executable(cart main.c)",
    "target_link_libraries(cart trimtab::cart trimtab::test)",
  ];
  writeFileSync(join(cwd, "CMakeLists.txt"), [...lines, ...target].join("\n"));
  const main =
    "static cart_t a; static test_t b;\nint main(void) { return cart_self_test(&a) || test_self_test(&b); }\n";
  writeFileSync(join(cwd, "main.c"), `#include "cart.h"\n#include "test.h"\n${main}`);
  for (const args of [
    ["-B", "build"],
    ["--build", "build"],
  ])
    execFileSync(cmake, args, { cwd, stdio: "pipe" });
  expect(spawnSync(join(cwd, "build/cart")).status).toBe(0);

  const { stderr } = codegen(readmeCart(), ["--cmake"], cwd, NO_COMPILER);
  expect(stderr).toContain("add include(cart-library.cmake) to it");
  expect(readFileSync(join(cwd, "CMakeLists.txt"), "utf8")).toContain("project(rig C)");
});

describe.skipIf(!gcc)("the self-test", () => {
  it("is run by codegen, which warns when this compiler does not give the host's inputs", () => {
    expect(codegen(everything(), [])).toMatchObject({
      stderr: "",
      summary: { selfTest: { failedAt: 0 } },
    });
    // Constants lose half of their digits.
    const { stderr, summary } = codegen(readCase("far-from-origin"), [], undefined, {
      CC: `${gcc} -fsingle-precision-constant`,
    });
    expect(summary.selfTest.failedAt).toBeGreaterThan(0);
    expect(stderr).toContain("the self-test fails at sample");
    expect(codegen(readmeCart(), [], undefined, { CC: `${gcc} -ffast-math` }).stderr).toMatch(
      /could not be run.*ffast-math/,
    );
    expect(codegen(readmeCart(), [], undefined, NO_COMPILER).summary.selfTest.notRunBecause).toContain(
      "no-such-compiler",
    );
  });

  it.each([
    ["passes a right input that is not verified", "mpc_INACCURATE", 0],
    ["fails a good reading that is taken for a bad one", "mpc_BAD_MEASUREMENT", 1],
  ])("%s", async (_, status, failedAt) => {
    const compiled = compile(readmeCart(), UNTUNED);
    const code = generate(compiled, { name: "mpc", precision: "double" });
    const call = "mpc_step(c, measurement, u)";
    expect(code.files.get("mpc-selftest.c")).toContain(call);
    code.files.set("mpc-selftest.c", code.files.get("mpc-selftest.c").replace(call, `(${call}, ${status})`));
    const native = new NativeController(buildDriver(compiled, code, scratchFolder(), []), 1);
    expect(await native.call("self_test")).toEqual([failedAt]);
    await native.close();
  });
});
