// Memory and the clock in WebAssembly. An array is a bare address, so indexing it is one load or store.

@final
@unmanaged
export class Reals {
  @inline @operator("[]") get(index: i32): f64 {
    return load<f64>(address(this, index));
  }

  @inline @operator("[]=") set(index: i32, value: f64): void {
    store<f64>(address(this, index), value);
  }
}

@final
@unmanaged
export class Integers {
  @inline @operator("[]") get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + (index << 2));
  }

  @inline @operator("[]=") set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + (index << 2), value);
  }
}

export function address(array: Reals, index: i32): usize {
  return changetype<usize>(array) + (index << 3);
}

/** Starts on a cache line. New memory is zero already; writing it makes the system map it now, and not in a sample. */
function allocate(bytes: i32): usize {
  const start = (heap.alloc(bytes + 48) + 63) & ~63;
  memory.fill(start, 0, bytes);
  return start;
}

export function reals(length: i32): Reals {
  return changetype<Reals>(allocate(((length + 8) & ~7) << 3));
}

export function integers(length: i32): Integers {
  return changetype<Integers>(allocate(length << 2));
}

export function realsFrom(array: Reals, start: i32): Reals {
  return changetype<Reals>(address(array, start));
}

export function integersFrom(array: Integers, start: i32): Integers {
  return changetype<Integers>(changetype<usize>(array) + (start << 2));
}

export declare function milliseconds(): f64;
