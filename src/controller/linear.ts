import type { CompiledContent } from "./compiled.js";

/** A small matrix whose product allocates nothing. */
export class LinearMap {
  private readonly values: Float64Array;
  private readonly rows: number;
  private readonly columns: number;

  constructor(matrix: readonly number[][]) {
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

/** The model's own step, x⁺ = Ax + Bu + Ed + drift, plus what the estimated offsets add. */
export class ModelStep {
  private readonly A: LinearMap;
  private readonly B: LinearMap;
  private readonly E: LinearMap;
  private readonly ofOffsets: LinearMap;
  private readonly drift: Float64Array;
  private readonly next: Float64Array;

  constructor({ model: { plant }, estimator }: CompiledContent) {
    this.A = new LinearMap(plant.A);
    this.B = new LinearMap(plant.B);
    this.E = new LinearMap(plant.E);
    this.ofOffsets = new LinearMap(estimator?.offsetOnState ?? []);
    this.drift = Float64Array.from(plant.drift);
    this.next = new Float64Array(plant.drift.length);
  }

  /** Advances the state at the head of `x`. */
  advance(x: Float64Array, u: Float64Array, d: Float64Array, offsets: Float64Array): void {
    const next = this.next;
    next.set(this.drift);
    this.A.addTo(next, x);
    this.B.addTo(next, u);
    this.E.addTo(next, d);
    this.ofOffsets.addTo(next, offsets);
    x.set(next);
  }
}

export function allFinite(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}
