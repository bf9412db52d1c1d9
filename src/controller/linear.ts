/** A small matrix whose product allocates nothing. */
export class LinearMap {
  private readonly values: Float64Array;
  readonly rows: number;
  readonly columns: number;

  constructor(matrix: readonly number[][] = []) {
    this.values = Float64Array.from(matrix.flat());
    this.rows = matrix.length;
    this.columns = matrix[0]?.length ?? 0;
  }

  /** y += Ax, where y has an entry for each row. */
  addTo(y: Float64Array, x: Float64Array): void {
    addBlock(y, this.values, 0, this.columns, x, this.columns);
  }
}

/** y += Mx, where M's rows have `count` values each, start at `at`, and lie `stride` apart. */
export function addBlock(
  y: Float64Array,
  values: Float64Array,
  at: number,
  stride: number,
  x: Float64Array,
  count: number,
): void {
  if (count === 0) return;
  for (let i = 0, rows = y.length; i < rows; i++, at += stride) {
    let sum = 0;
    for (let j = 0; j < count; j++) sum += values[at + j] * x[j];
    y[i] += sum;
  }
}

/** For a few values, this is several times faster than `set`. */
export function copy(target: Float64Array, source: Float64Array, start = 0): void {
  for (let i = 0; i < source.length; i++) target[start + i] = source[i];
}

export function clear(target: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] = 0;
}

export function allFinite(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}
