import type { CompiledContent } from "./compiled.js";
import type { History } from "./history.js";
import { clear, copy, LinearMap } from "./linear.js";

/** The model's matrices with a column for each tap and offset. Those that it lacks are empty. */
export function dynamicsTablesOf({ model: { plant }, estimator }: CompiledContent): Record<MapName, number[][]> {
  const { A, B, C, E, D = [], F = [], taps = [] } = plant;
  const ofTaps = (rows: number[][], part: "state" | "output"): number[][] =>
    taps.length > 0 ? rows.map((_, i) => taps.map((tap) => tap[part][i])) : [];
  const { offsetOnState = [], offsetOnOutput = [] } = estimator ?? {};
  return {
    A,
    B,
    C,
    D,
    E,
    F,
    tapOnState: ofTaps(A, "state"),
    tapOnOutput: ofTaps(C, "output"),
    offsetOnState,
    offsetOnOutput,
  };
}

type MapName = "A" | "B" | "C" | "D" | "E" | "F" | "tapOnState" | "tapOnOutput" | "offsetOnState" | "offsetOnOutput";

/** The model's own equations, plus what the estimated offsets add. Each takes the state at the head of `x`. */
export class Dynamics {
  readonly maps: Record<MapName, LinearMap>;
  readonly measuresState: boolean;
  readonly drift: Float64Array;
  private readonly outputOffset: Float64Array;
  private readonly next: Float64Array;
  private readonly outputs: Float64Array;

  constructor(compiled: CompiledContent) {
    const { drift, outputOffset } = compiled.model.plant;
    const maps = Object.entries(dynamicsTablesOf(compiled)).map(([name, rows]) => [name, new LinearMap(rows)]);
    this.maps = Object.fromEntries(maps);
    this.measuresState = compiled.model.measures === "state";
    this.drift = Float64Array.from(drift);
    this.outputOffset = Float64Array.from(outputOffset);
    this.next = new Float64Array(drift.length);
    this.outputs = new Float64Array(outputOffset.length);
  }

  advance(x: Float64Array, u: Float64Array, d: Float64Array, offsets: Float64Array, past: History): void {
    const { next, maps } = this;
    copy(next, this.drift);
    maps.A.addTo(next, x);
    maps.B.addTo(next, u);
    maps.E.addTo(next, d);
    maps.offsetOnState.addTo(next, offsets);
    maps.tapOnState.addTo(next, past.tapped);
    copy(x, next);
  }

  /** Cx + outputOffset, in a reused array. */
  outputsOfState(x: Float64Array): Float64Array {
    copy(this.outputs, this.outputOffset);
    this.maps.C.addTo(this.outputs, x);
    return this.outputs;
  }

  /** All of y, in the same array. */
  outputsOf(x: Float64Array, u: Float64Array, d: Float64Array, offsets: Float64Array, past: History): Float64Array {
    const { maps } = this;
    const y = this.outputsOfState(x);
    maps.offsetOnOutput.addTo(y, offsets);
    maps.D.addTo(y, u);
    maps.F.addTo(y, d);
    maps.tapOnOutput.addTo(y, past.tapped);
    return y;
  }

  /** What an error in the state and the offsets becomes after a sample, in a reused array. */
  nextError(x: Float64Array, offsets: Float64Array): Float64Array {
    const { next, maps } = this;
    clear(next);
    maps.A.addTo(next, x);
    maps.offsetOnState.addTo(next, offsets);
    return next;
  }

  /** How the same error shows in the readings. */
  readingsOfError(x: Float64Array, offsets: Float64Array): Float64Array {
    const { outputs, maps } = this;
    if (this.measuresState) return x;
    clear(outputs);
    maps.C.addTo(outputs, x);
    maps.offsetOnOutput.addTo(outputs, offsets);
    return outputs;
  }
}
