// Generated code, built by this machine's C compiler and called in a process of its own.
import { spawn, spawnSync, type ChildProcessByStdio } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import type { CompiledContent } from "../../src/controller/compiled.js";
import { STATUSES, type Reference, type Status } from "../../src/controller/types.js";
import { controllerSizes } from "./controller-sizes.js";
import type { Sources } from "./target.js";
import { expand, named } from "./template.js";

/** With no fused multiply-adds, every IEEE 754 machine computes the same bits. */
const PORTABLE = ["-std=c99", "-ffp-contract=off"];

export async function inScratchFolder<Result>(work: (folder: string) => Result | Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "trimtab-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Writes the files into `folder`, and gives the paths of those to compile. */
export function writeSources(folder: string, files: Map<string, string>): string[] {
  for (const [name, text] of files) writeFileSync(join(folder, name), text);
  return [...files.keys()].filter((name) => name.endsWith(".c")).map((name) => join(folder, name));
}

export class NoCompiler extends Error {}

/** Builds a program with the compiler that CC names, or else the first of the usual ones that works. */
export function buildNative(program: string, sourcesAndFlags: string[]): void {
  const chosen = process.env.CC?.trim();
  let failure: Error = new NoCompiler(
    chosen ? `CC is "${chosen}", which cannot be run` : "there is no C compiler (cc, gcc or clang)",
  );
  for (const [command, ...own] of chosen ? [chosen.split(/\s+/)] : [["cc"], ["gcc"], ["clang"]]) {
    const result = spawnSync(command, [...own, ...PORTABLE, ...sourcesAndFlags, "-lm", "-o", program]);
    if (result.status === 0) return;
    if (!result.error) failure = new Error(`${command} failed: ${result.stderr.toString().trim().slice(0, 2000)}`);
  }
  throw failure;
}

/** Builds c/driver.c with the code in `folder`, and gives the program's path. */
export function buildDriver(compiled: CompiledContent, code: Sources, folder: string, flags: string[]): string {
  const driver = named(expand("driver.c", controllerSizes(compiled)), code.name);
  const program = join(folder, `${code.name}-driver.exe`);
  buildNative(program, [...flags, ...writeSources(folder, new Map(code.files).set(`${code.name}-driver.c`, driver))]);
  return program;
}

export interface NativeStep {
  status: Status;
  iterations: number;
  polishSteps: number;
  u: number[];
  estimate: number[];
}

/** The words for an array that may be NULL. */
export function optional(values?: ArrayLike<number>): number[] {
  return values ? [1, ...Array.from(values)] : [0];
}

export function referenceWords({ state, output, input }: Reference): number[] {
  return [state, output, input].flatMap(optional);
}

export class NativeController {
  private readonly child: ChildProcessByStdio<Writable, Readable, Readable>;
  private readonly answers: AsyncIterator<string>;
  private readonly ended: Promise<string>;

  constructor(
    program: string,
    private readonly inputs: number,
  ) {
    this.child = spawn(program);
    this.answers = createInterface(this.child.stdout)[Symbol.asyncIterator]();
    let complaint = "";
    this.child.stderr.on("data", (chunk) => (complaint += chunk));
    // A broken pipe shows as a missing answer, which is reported with the reason.
    this.child.stdin.on("error", () => {});
    this.ended = new Promise((resolve) => {
      this.child.on("error", ({ message }) => resolve(message));
      this.child.on("close", (code, signal) => resolve(`${signal ?? `exit status ${code}`} ${complaint}`.trim()));
    });
  }

  /** Calls NAME_`name`, as c/driver.c describes, and gives its result followed by any values. */
  async call(name: string, ...words: number[]): Promise<number[]> {
    this.child.stdin.write(`${name} ${words.join(" ")}\n`);
    const { value, done } = await this.answers.next();
    if (done) throw new Error(`the generated controller stopped: ${await this.ended}`);
    return value.split(" ").map(Number);
  }

  async step(measurement: ArrayLike<number>): Promise<NativeStep> {
    const [code, iterations, polishSteps, ...values] = await this.call("step", ...Array.from(measurement));
    const [u, estimate] = [values.slice(0, this.inputs), values.slice(this.inputs)];
    return { status: STATUSES[code], iterations, polishSteps, u, estimate };
  }

  async close(): Promise<void> {
    this.child.stdin.end();
    await this.ended;
  }
}
