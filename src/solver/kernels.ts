import { InputError } from "../errors.js";
import type { Image } from "./image.js";
import { KERNEL_BASE64 } from "./kernel.generated.js";
import * as plain from "./kernel/entry.js";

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
  load(wholes: number, values: number, root: number): number;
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

function loadSimd(image: Image): LoadedKernel {
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(KERNEL_BASE64), (byte) => byte.charCodeAt(0)));
  const imports = { machine: { milliseconds: (): number => performance.now() } };
  const entry = new WebAssembly.Instance(compiled, imports).exports as unknown as SimdEntry;
  const wholesAt = entry.allocateIntegers(image.wholeCount);
  const valuesAt = entry.allocateReals(image.valueCount);
  const wholes = (): Int32Array => new Int32Array(entry.memory.buffer, wholesAt, image.wholeCount);
  const values = (): Float64Array => new Float64Array(entry.memory.buffer, valuesAt, image.valueCount);
  image.copyTo(wholes(), values());
  // Loading grows the memory, which detaches earlier views. Nothing grows it afterwards.
  const engine = entry.load(wholesAt, valuesAt, image.root);
  return { name: "simd", entry, engine, wholes: wholes(), values: values() };
}

function loadPlain(image: Image): LoadedKernel {
  const wholes = plain.allocateIntegers(image.wholeCount);
  const values = plain.allocateReals(image.valueCount);
  image.copyTo(wholes, values);
  return { name: "plain", entry: plain, engine: plain.load(wholes, values, image.root), wholes, values };
}

export function loadKernel(image: Image, wanted?: KernelName): LoadedKernel {
  if (wanted === "plain") return loadPlain(image);
  try {
    return loadSimd(image);
  } catch (error) {
    // No WebAssembly, no SIMD, a page policy that forbids it, or no address space left: the twin gives the same bits.
    if (wanted === undefined) return loadPlain(image);
    throw new InputError(`the SIMD kernel cannot run here (${String(error)}); use the plain kernel`, { cause: error });
  }
}
