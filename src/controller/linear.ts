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

  /** y += Ax. */
  addTo(y: Float64Array, x: Float64Array): void {
    const { values, rows, columns } = this;
    for (let i = 0, at = 0; i < rows; i++) {
      let sum = 0;
      for (let j = 0; j < columns; j++) sum += values[at++] * x[j];
      y[i] += sum;
    }
  }
}

/** y[i] += x · the values from `at`. The engine may allocate for a fraction that is returned, so none is. */
export function addDot(
  y: Float64Array,
  i: number,
  values: Float64Array,
  at: number,
  x: Float64Array,
  count: number,
): void {
  let sum = 0;
  for (let j = 0; j < count; j++) sum += values[at + j] * x[j];
  y[i] += sum;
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
