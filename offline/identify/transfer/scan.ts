// First guesses for a path: a grid of lags, each tried at every dead time at once.
import type { DataRecord } from "../data/record.js";
import { correlate } from "../numerics/correlate.js";
import { TINY, zeroAt } from "../numerics/signals.js";
import { filterOf, INTEGRATOR, LAG, LAGGED_INTEGRATOR, pathOf, simulate, termsOf, TWO_LAGS } from "./path.js";
import type { Filter, Path, Shape } from "./path.js";

const SHORTEST = 0.4;
/** The grid's dampings, each with the ratio between its neighbouring times: a sharper peak needs a finer grid. */
const DAMPINGS = [
  { damping: 1, ratio: 2 },
  { damping: 0.2, ratio: 1.35 },
];

function times(longest: number, ratio: number): number[] {
  const count = Math.max(1, Math.ceil(Math.log(longest / SHORTEST) / Math.log(ratio)));
  return Array.from({ length: count }, (_, i) => SHORTEST * ratio ** i);
}

function gridOf(shape: Shape, rows: number): Path[] {
  const path = (a1: number, a2 = 0): Path => pathOf(shape, { gain: 1, deadTime: 0, a1, a2, lead: 0 });
  if (shape === INTEGRATOR) return [path(0)];
  if (shape === LAG) return times(2 * rows, 1.7).map((lag) => path(lag));
  if (shape === LAGGED_INTEGRATOR) return times(rows / 5, 3).map((lag) => path(lag));
  if (shape !== TWO_LAGS) return [];
  return DAMPINGS.flatMap(({ damping, ratio }) =>
    times((damping * rows) / 4, ratio).map((time) => path(2 * damping * time, time ** 2)),
  );
}

/** What is to be explained in one stretch, with its mean taken out. */
interface Target {
  drive: Float64Array;
  /** With the drive, at each lag. */
  correlation: Float64Array;
  /** The share of rows with a reading. */
  present: number;
  work: Float64Array;
}

/** For each delay, adds the product of the filter's response with the target, and the response's energy. */
function accumulate(filter: Filter, target: Target, products: Float64Array, energies: Float64Array): void {
  const { drive, correlation, present, work } = target;
  const [rows, delays] = [drive.length, products.length];
  const [[b1, b2, b3], [f1, f2]] = [filter.b, filter.f];
  // Filtering the correlation backwards is the same as correlating with the filtered drive.
  for (let lag = rows - 2, r2 = 0, r3 = 0, c1 = 0, c2 = 0; lag >= 0; lag--) {
    const r1 = correlation[lag + 1] + TINY;
    const c = b1 * r1 + b2 * r2 + b3 * r3 - f2 * c2 - f1 * c1;
    if (lag < delays) products[lag] += c;
    r3 = r2;
    r2 = r1;
    c2 = c1;
    c1 = c;
  }
  simulate(filter, drive, 0, work);
  for (let k = 0, sum = 0, squares = 0; k < rows; k++) {
    sum += work[k];
    squares += work[k] * work[k];
    if (rows - 1 - k < delays) energies[rows - 1 - k] += present * (squares - (sum * sum) / rows);
  }
}

/** The best path of each shape that has a grid, for `wanted`: what the other paths leave of the output in each stretch. */
export function scan(
  { stretches }: DataRecord,
  { output, drive }: { output: number; drive: number },
  wanted: Float64Array[],
  shapes: Shape[],
  deadTimes: [number, number],
): { path: Path; explained: number }[] {
  const targets = stretches.map(({ fitted, drives, missing }, s): Target => {
    const values = wanted[s].slice(0, fitted);
    zeroAt(values, missing[output]);
    const count = fitted - missing[output].filter((k) => k < fitted).length;
    const mean = values.reduce((sum, value) => sum + value, 0) / (count || 1);
    const centred = values.map((value) => value - mean);
    zeroAt(centred, missing[output]);
    const driven = drives[drive].subarray(0, fitted);
    return { drive: driven, correlation: correlate(centred, driven), present: count / fitted, work: values };
  });
  const rows = Math.max(...stretches.map(({ fitted }) => fitted));
  const [products, energies] = [0, 1].map(() => new Float64Array(Math.floor(deadTimes[1]) + 1));
  return shapes.flatMap((shape) => {
    let best: { path: Path; explained: number } | undefined;
    for (const path of gridOf(shape, rows)) {
      products.fill(0);
      energies.fill(0);
      for (const target of targets) accumulate(filterOf(path), target, products, energies);
      for (let delay = Math.floor(deadTimes[0]); delay < products.length; delay++) {
        const gain = products[delay] / energies[delay];
        if (!(energies[delay] > 1e-9 && gain * products[delay] > (best?.explained ?? 0))) continue;
        best = { path: pathOf(shape, { ...termsOf(path), gain, deadTime: delay }), explained: gain * products[delay] };
      }
    }
    return best ?? [];
  });
}
