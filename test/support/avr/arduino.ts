// The Arduino tools, and an emulated AVR to run what they build.
import { execFileSync, spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { afterAll, onTestFinished } from "vitest";
import { findTool } from "../tools.js";

const FOLDER = fileURLToPath(new URL(".", import.meta.url));
export const PROBE = join(FOLDER, "probe.h");
const BOARDS = {
  uno: { fqbn: "arduino:avr:uno", chip: "atmega328p" },
  mega: { fqbn: "arduino:avr:mega:cpu=atmega2560", chip: "atmega2560" },
};
type Board = keyof typeof BOARDS;
/** Debian's core needs a macro that its compiler gives only to C. */
const DEBIAN = [
  ...["-hardware", "/usr/share/arduino-builder", "-hardware", "/usr/share/arduino/hardware", "-tools", "/usr/bin"],
  ...["-prefs", "compiler.cpp.extra_flags=-DDECIMAL_DIG=9"],
];

/** `undefined` where a tool is missing. Call it at the top of a test file. */
export function findArduino(neededFor: string) {
  const tools = ["arduino-builder", "avr-size", "simavr", "gcc"].map((tool) => findTool(tool, neededFor));
  if (tools.includes(undefined)) return undefined;
  const [builder, size, , gcc] = tools;
  const scratch = mkdtempSync(join(tmpdir(), "trimtab-"));
  afterAll(() => rmSync(scratch, { recursive: true, force: true }));
  let emulator: string;

  /** Builds the sketch in a folder. Each board's core is built once. */
  function build(sketch: string, board: Board, flags: string[] = []) {
    const output = join(scratch, board);
    mkdirSync(output, { recursive: true });
    rmSync(join(output, "sketch"), { recursive: true, force: true });
    const file = `${basename(sketch)}.ino`;
    const target = ["-fqbn", BOARDS[board].fqbn, "-build-path", output, ...flags];
    execFileSync(builder, ["-compile", ...DEBIAN, ...target, join(sketch, file)], { stdio: "pipe" });
    const elf = join(output, `${file}.elf`);
    const [text, data, bss] = execFileSync(size, [elf], { encoding: "utf8" })
      .split("\n")[1]
      .trim()
      .split(/\s+/)
      .map(Number);
    return { elf, board, flash: text + data, staticRam: data + bss };
  }

  /** See emulator.c. */
  function run({ elf, board }: { elf: string; board: Board }, link: [baud: number, format: string] | [] = []) {
    if (!emulator) {
      emulator = join(scratch, "emulator");
      execFileSync(gcc, [
        "-O2",
        "-I/usr/include/simavr",
        join(FOLDER, "emulator.c"),
        "-lsimavr",
        "-lelf",
        "-o",
        emulator,
      ]);
    }
    const child = spawn(emulator, [BOARDS[board].chip, elf, ...link.map(String)]);
    onTestFinished(() => void child.kill());
    let complaint = "";
    child.stderr.on("data", (chunk) => (complaint += chunk));
    const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
    const chip = {
      stack: 0,
      send: (values: number[]) => child.stdin.write(Buffer.from(Float32Array.from(values).buffer)),
      async next() {
        for (;;) {
          const { value, done } = await lines.next();
          if (done) throw new Error(`the emulator stopped: ${complaint}`);
          const [kind, microseconds, hex] = value.split(" ");
          if (kind !== "stack") return { kind, microseconds: Number(microseconds), data: Buffer.from(hex, "hex") };
          chip.stack = parseInt(hex, 16);
        }
      },
    };
    return chip;
  }

  return { build, run };
}
