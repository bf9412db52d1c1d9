import { InputError } from "../errors.js";
import { KERNEL_BASE64 } from "./kernel.generated.js";
import * as plain from "./kernel/entry.js";
import type { TapeWriter } from "./tape-writer.js";

export type KernelName = "simd" | "plain";

/** The functions of `kernel/entry.ts`. In WebAssembly, an engine is an address. */
interface Entry<Handle> {
  solve(engine: Handle): number;
  skip(engine: Handle): void;
  reset(engine: Handle): void;
  followLimits(engine: Handle): void;
  completePlan(engine: Handle): void;
}

interface SimdEntry extends Entry<number> {
  memory: WebAssembly.Memory;
  allocateIntegers(length: number): number;
  allocateReals(length: number): number;
  load(wholes: number, values: number): number;
}

/** A kernel with one problem loaded, and the memory that it shares with the host. */
export interface LoadedKernel {
  name: KernelName;
  entry: Entry<unknown>;
  engine: unknown;
  wholes: Int32Array;
  values: Float64Array;
}

let compiled: WebAssembly.Module | undefined;

function loadSimd(tape: TapeWriter): LoadedKernel {
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(KERNEL_BASE64), (byte) => byte.charCodeAt(0)));
  const imports = { machine: { milliseconds: (): number => performance.now() } };
  const entry = new WebAssembly.Instance(compiled, imports).exports as unknown as SimdEntry;
  const wholesAt = entry.allocateIntegers(tape.wholes.length);
  const valuesAt = entry.allocateReals(tape.valueCount);
  const wholes = (): Int32Array => new Int32Array(entry.memory.buffer, wholesAt, tape.wholes.length);
  const values = (): Float64Array => new Float64Array(entry.memory.buffer, valuesAt, tape.valueCount);
  wholes().set(tape.wholes);
  tape.copyValuesTo(values());
  // Loading grows the memory, which detaches earlier views. Nothing grows it afterwards.
  const engine = entry.load(wholesAt, valuesAt);
  return { name: "simd", entry, engine, wholes: wholes(), values: values() };
}

function loadPlain(tape: TapeWriter): LoadedKernel {
  const wholes = Int32Array.from(tape.wholes);
  const values = plain.allocateReals(tape.valueCount);
  tape.copyValuesTo(values);
  return { name: "plain", entry: plain, engine: plain.load(wholes, values), wholes, values };
}

export function loadKernel(tape: TapeWriter, wanted?: KernelName): LoadedKernel {
  if (wanted === "plain") return loadPlain(tape);
  try {
    return loadSimd(tape);
  } catch (error) {
    // No WebAssembly, no SIMD, a page policy that forbids it, or no address space left: the twin gives the same bits.
    if (wanted === undefined) return loadPlain(tape);
    throw new InputError(`the SIMD kernel cannot run here (${String(error)}); use the plain kernel`, { cause: error });
  }
}
