import { InputError } from "../errors.js";
import type { Image } from "./image.js";
import { KERNEL_BASE64 } from "./kernel.generated.js";
import * as solving from "./kernel/entry.js";
import * as benching from "./kernel/factoring/bench.js";
import * as changing from "./kernel/factoring/entry.js";

export type KernelName = "simd" | "plain";

const plain = { ...solving, ...changing, ...benching };

/** What a kernel exports. In WebAssembly, each object or array that these take or give is an address in `memory`. */
export type Entry = typeof plain & { memory?: WebAssembly.Memory };

/** A kernel with one problem loaded, and the memory that it shares with the host. */
export interface LoadedKernel {
  name: KernelName;
  entry: Entry;
  engine: ReturnType<Entry["load"]>;
  wholes: Int32Array;
  values: Float64Array;
}

let compiled: WebAssembly.Module | undefined;

/** A fresh instance of the SIMD kernel, with a memory of its own. */
function instantiate(): Entry {
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(KERNEL_BASE64), (byte) => byte.charCodeAt(0)));
  const imports = { machine: { milliseconds: (): number => performance.now() } };
  // The exports themselves are a dictionary, which costs a look-up at every call.
  return { ...new WebAssembly.Instance(compiled, imports).exports } as unknown as Entry;
}

/** Does some work in the kernel that is wanted, or else in the faster one that can do it. */
export function inKernel<Result>(work: (entry: Entry) => Result, wanted?: KernelName): Result {
  if (wanted === "plain") return work(plain);
  try {
    return work(instantiate());
  } catch (error) {
    // No WebAssembly, no SIMD, a page policy that forbids it, or no address space left: the twin gives the same bits.
    if (wanted === undefined) return work(plain);
    throw new InputError(`the SIMD kernel cannot run here (${String(error)}); use the plain kernel`, { cause: error });
  }
}

/** One of a kernel's arrays, as the host sees it. Any allocation may grow the memory, which detaches earlier views. */
export function realsOf({ memory }: Entry, array: Float64Array, length: number): Float64Array {
  return memory ? new Float64Array(memory.buffer, Number(array) >>> 0, length) : array;
}

function integersOf({ memory }: Entry, array: Int32Array, length: number): Int32Array {
  return memory ? new Int32Array(memory.buffer, Number(array) >>> 0, length) : array;
}

export function loadKernel(image: Image, wanted?: KernelName): LoadedKernel {
  return inKernel((entry) => {
    const wholesAt = entry.allocateIntegers(image.wholeCount);
    const valuesAt = entry.allocateReals(image.valueCount);
    const wholes = (): Int32Array => integersOf(entry, wholesAt, image.wholeCount);
    const values = (): Float64Array => realsOf(entry, valuesAt, image.valueCount);
    image.copyTo(wholes(), values());
    // Nothing allocates after this.
    const engine = entry.load(wholesAt, valuesAt, image.root);
    return { name: entry.memory ? "simd" : "plain", entry, engine, wholes: wholes(), values: values() };
  }, wanted);
}
