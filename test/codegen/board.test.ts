import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { loadModelData } from "../../cli/load.js";
import { generate } from "../../offline/codegen/generate.js";
import { compile } from "../../offline/index.js";
import { readCase } from "../support/cases.js";
import { scratchFolder } from "../support/cli.js";
import { findBoard } from "../support/cortex-m/board.js";
import { UNTUNED } from "../support/fly.js";
import { runOnBoard } from "./on-board.js";

const board = findBoard("the tests of generated C on an emulated Cortex-M4F");
/** The start-up code and the printing. */
const HARNESS_BYTES = 1000;

function run(compiled, precision) {
  const code = generate(compiled, { name: "mpc", precision });
  return { code, ...runOnBoard(board, code, scratchFolder()) };
}

describe.skipIf(!board)("on an emulated Cortex-M4F", () => {
  it("the float aircraft fits 32 KB of flash and 8 KB of RAM, and no sample takes 500,000 instructions", () => {
    const { code, elf, selfTest, flash, ram, instructions } = run(compile(readCase("aircraft")), "float");
    expect([code.selfTestSamples, selfTest]).toEqual([120, 0]);
    expect(flash).toBeLessThan(32 * 1024);
    expect(ram).toBeLessThan(8 * 1024);
    expect(instructions.worst).toBeLessThan(500_000);
    expect(instructions.worst).toBeGreaterThan(instructions.mean);
    // A stray double would link in the library's arithmetic for it.
    expect(readFileSync(elf, "latin1")).not.toMatch(/__aeabi_(d|f2d)/);
  });

  describe.each(["float", "double"])("in %s", (precision) => {
    it.each([
      ["aircraft", readCase("aircraft")],
      ["aircraft-long", { ...readCase("aircraft-long"), horizon: 60 }],
      ["tanks", { ...loadModelData("tanks"), horizon: 12 }],
    ])("%s passes its self-test, within the flash and RAM that codegen states", (_, model) => {
      const { code, selfTest, flash, controller, stack, ram } = run(compile(model, UNTUNED), precision);
      const { footprint } = code;
      const stated = footprint.tables + footprint.code + footprint.selfTest;
      expect(selfTest).toBe(0);
      expect(controller).toBe(footprint.memory);
      expect(stack).toBeLessThanOrEqual(footprint.stack);
      expect((footprint.memory + footprint.stack) / ram).toBeLessThan(1.15);
      expect(flash - HARNESS_BYTES).toBeLessThanOrEqual(stated);
      expect(flash).toBeGreaterThan(0.8 * stated);
    });
  });
});
