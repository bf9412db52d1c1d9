import { keyOf } from "./kernel/entries.js";

/** What the kernel is built from. Its `Entries` reads each by name, so their order means nothing. */
export interface Named {
  readonly [name: string]: number | boolean | string | Float64Array | Int32Array | Named | Named[] | undefined;
}

/** Each array of reals starts on a cache line, and is followed by zeros to the end of one. */
const LINE = 8;

/** Named entries, laid out as one run of integers and one of doubles. */
export class Image {
  wholeCount = 0;
  valueCount = 0;
  /** Where the outermost object starts. */
  readonly root: number;
  private readonly starts = new Map<Float64Array | Int32Array, number>();

  constructor(entries: Named) {
    this.root = this.place(entries);
  }

  /** One of the entries' arrays, where it lies in a kernel's memory. An array that is named twice lies in one place. */
  viewOf<Numbers extends Float64Array | Int32Array>(array: Numbers, memory: Numbers): Numbers {
    const start = this.starts.get(array);
    if (start === undefined) throw new Error("this array is not among the kernel's entries");
    return memory.subarray(start, start + array.length) as Numbers;
  }

  copyTo(wholes: Int32Array, values: Float64Array): void {
    for (const [array, start] of this.starts) (array instanceof Int32Array ? wholes : values).set(array, start);
  }

  private place(entry: NonNullable<Named[string]>): number {
    if (typeof entry === "string") return keyOf(entry);
    if (typeof entry !== "object") return this.placeArray(Float64Array.of(Number(entry)));
    if (entry instanceof Float64Array || entry instanceof Int32Array) return this.placeArray(entry);
    if (Array.isArray(entry)) return this.placeArray(Int32Array.from(entry, (item) => this.place(item)));
    const pairs = Object.entries(entry).flatMap(([name, value]) =>
      value === undefined ? [] : [[keyOf(name), this.place(value)]],
    );
    if (new Map(pairs as [number, number][]).size < pairs.length) {
      throw new Error(`two of these names share a key: ${Object.keys(entry).join(", ")}`);
    }
    return this.placeArray(Int32Array.of(pairs.length, ...pairs.flat()));
  }

  private placeArray(array: Float64Array | Int32Array): number {
    const known = this.starts.get(array);
    if (known !== undefined) return known;
    const start = array instanceof Int32Array ? this.wholeCount : this.valueCount;
    this.starts.set(array, start);
    if (array instanceof Int32Array) this.wholeCount += array.length;
    else this.valueCount += Math.ceil(array.length / LINE) * LINE;
    return start;
  }
}
