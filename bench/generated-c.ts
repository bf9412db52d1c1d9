// The generated C's step time: npm run bench:c -- [--float] [--board] [MODEL...]
// Natively it is built with CFLAGS, or -O3 -march=native. --board counts instructions on an emulated Cortex-M4F.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, parse } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { bundledModels } from "../cli/bundled.js";
import { loadController } from "../cli/load.js";
import { formatNumber, table } from "../cli/terminal/text.js";
import { generate, type GeneratedCode } from "../offline/codegen/generate.js";
import { buildNative, writeSources } from "../offline/codegen/native.js";
import { runOnBoard } from "../test/codegen/on-board.js";
import { findBoard } from "../test/support/cortex-m/board.js";

const MAIN = fileURLToPath(new URL("generated-c.c", import.meta.url));
const FLIGHTS = 11;
const FLAGS = (process.env.CFLAGS ?? "-O3 -march=native").split(/\s+/).filter(Boolean);

/** Each sample's time is its median over the flights, which leaves out the machine's interruptions. */
function timeNatively(code: GeneratedCode, folder: string): number[] {
  const sources = writeSources(folder, code.files).filter((path) => !path.endsWith("-selftest.c"));
  const program = join(folder, "bench.exe");
  buildNative(program, [...FLAGS, "-I", folder, MAIN, ...sources]);
  const printed = execFileSync(program, [String(FLIGHTS)], { encoding: "utf8", maxBuffer: 1 << 26 });
  const lines = printed.trim().split("\n");
  const flights = lines.map((line) => line.split(" ").map(Number));
  const medians = flights[0].map((_, k) => flights.map((times) => times[k]).sort((a, b) => a - b)[FLIGHTS >> 1]);
  return [medians.reduce((sum, time) => sum + time) / medians.length, Math.max(...medians)];
}

function countOnBoard(code: GeneratedCode, folder: string): number[] {
  const board = findBoard("--board");
  if (!board) throw new Error("--board needs arm-none-eabi-gcc and qemu-system-arm");
  const { selfTest, instructions, flash, ram } = runOnBoard(board, code, folder);
  if (selfTest !== 0) throw new Error(`sample ${selfTest - 1} differs from the host's`);
  return [instructions.mean, instructions.worst, flash, ram];
}

const { values, positionals } = parseArgs({
  options: { float: { type: "boolean" }, board: { type: "boolean" } },
  allowPositionals: true,
});
const headings = values.board ? ["mean instructions", "worst", "flash bytes", "RAM bytes"] : ["mean µs", "worst µs"];
const rows = (positionals.length > 0 ? positionals : [...bundledModels().keys()]).map((model) => {
  const target = { name: "mpc", precision: values.float ? "float" : "double" } as const;
  const code = generate(loadController(model), target, values.board ? undefined : Infinity);
  const folder = mkdtempSync(join(tmpdir(), "trimtab-"));
  try {
    const figures = (values.board ? countOnBoard : timeNatively)(code, folder);
    return [parse(model).name, ...figures.map((figure) => formatNumber(figure, values.board ? 9 : 3))];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
});
console.log(table([["model", ...headings], ...rows]).join("\n"));
