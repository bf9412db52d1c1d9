import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { GeneratedCode } from "../../offline/codegen/generate.js";
import { writeSources } from "../../offline/codegen/native.js";
import type { findBoard } from "../support/cortex-m/board.js";

const MAIN = fileURLToPath(new URL("on-board.c", import.meta.url));
/** With QEMU's clock at 64 ns an instruction, the 25 MHz SysTick counts instructions. */
const COUNTING = ["-icount", "shift=6,sleep=off"];
const TICKS_PER_INSTRUCTION = 1.6;

/** Runs the self-test of code named mpc on the emulated Cortex-M4F. Flash and RAM are the whole firmware's, in bytes. */
export function runOnBoard(board: NonNullable<ReturnType<typeof findBoard>>, code: GeneratedCode, folder: string) {
  const sources = writeSources(folder, code.files).filter((path) => !path.endsWith("-selftest.c"));
  const elf = join(folder, "mpc.elf");
  board.build(elf, ["-Wdouble-promotion", "-I", folder, MAIN, ...sources]);
  const printed = execFileSync(board.qemu, [...board.arguments(elf), ...COUNTING, "-serial", "stdio"], {
    encoding: "utf8",
    stdio: "pipe",
    timeout: 100_000,
  });
  const lines = printed.trim().split("\n");
  const figures = Object.fromEntries(
    lines.map((line) => line.split(" ")).map(([name, value]) => [name, Number(value)]),
  );
  const { selfTest, flash, controller, stack, staticRam, meanTicks, worstTicks } = figures;
  const [mean, worst] = [meanTicks, worstTicks].map((ticks) => Math.round(ticks / TICKS_PER_INSTRUCTION));
  return { elf, selfTest, flash, controller, stack, ram: staticRam + stack, instructions: { mean, worst } };
}
