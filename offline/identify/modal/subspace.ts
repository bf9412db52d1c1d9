// First guesses for the modes, of every order at once: Verhaegen's PO-MOESP, worked from the data's Gram matrix.
import { CholeskyDecomposition, EigenvalueDecomposition, Matrix } from "ml-matrix";
import { block, indices, product, symmetrised } from "../../algebra/matrices.js";
import type { DataRecord } from "../data/record.js";
import { solveDamped } from "../numerics/least-squares.js";
import { centred, dot } from "../numerics/signals.js";
import type { Complex, Mode } from "./modes.js";
import { delayed } from "./problem.js";

/** The past and the future each have about this many readings, within these numbers of samples. */
const READINGS_AHEAD = 80;
const WINDOW = { least: 12, most: 40 };
const ROWS_PER_SIGNAL = 3;
const RIDGE = 1e-9;

function withGapsBridged(output: Float64Array, missing: Int32Array): Float64Array {
  const bridged = output.slice();
  for (let first = 0, last = 0; first < missing.length; first = ++last) {
    while (missing[last + 1] === missing[last] + 1) last++;
    const [before, after] = [missing[first] - 1, missing[last] + 1];
    const [from, to] = [output[before] ?? output[after] ?? 0, output[after] ?? output[before] ?? 0];
    for (let k = before + 1; k < after; k++) bridged[k] = from + ((to - from) * (k - before)) / (after - before);
  }
  return bridged;
}

/** The means of each `stride` rows, less the mean of all. */
function thinned(signal: Float64Array, rows: number, stride: number): Float64Array {
  const means = new Float64Array(Math.floor(rows / stride));
  for (let k = 0; k < means.length * stride; k++) means[Math.floor(k / stride)] += signal[k] / stride;
  return centred(means);
}

/** Adds the products of all the channels at all shifts below `span`. Each follows from its neighbour on the diagonal. */
function addShiftedProducts(
  sums: number[][],
  channels: Float64Array[],
  span: number,
  placeOf: (channel: number, shift: number) => number,
): void {
  const rows = channels[0].length - span + 1;
  channels.forEach((early, a) =>
    channels.forEach((late, b) => {
      for (let gap = b < a ? 1 : 0; gap < span && rows > 0; gap++) {
        let sum = dot(early, late.subarray(gap), 0, rows);
        for (let shift = 0; shift + gap < span; shift++) {
          const [i, j] = [placeOf(a, shift), placeOf(b, shift + gap)];
          sums[j][i] = sums[i][j] += sum;
          sum += early[rows + shift] * late[rows + shift + gap] - early[shift] * late[shift + gap];
        }
      }
    }),
  );
}

export class Subspace {
  readonly largestOrder: number = 0;
  /** The extended observability matrix, strongest state first. */
  private readonly observed = new Matrix(0, 0);

  /** A plant that is slow beside its sample time shows better when only each `stride` rows' mean is used. */
  constructor(
    private readonly record: DataRecord,
    delays: number[],
    private readonly stride: number,
  ) {
    const [m, p] = [record.drives.length, record.outputs.length];
    const parts = record.stretches.map(({ drives, outputs, missing, fitted }) =>
      [
        ...drives.map((drive, j) => delayed(drive, delays[j])),
        ...outputs.map((y, i) => withGapsBridged(y, missing[i])),
      ].map((signal) => thinned(signal, fitted, stride)),
    );
    const rows = parts.reduce((sum, [first]) => sum + first.length, 0);
    const wanted = Math.min(Math.max(Math.ceil(READINGS_AHEAD / p), WINDOW.least), WINDOW.most);
    const window = Math.min(wanted, Math.floor(rows / (2 * (ROWS_PER_SIGNAL * (m + p) + parts.length))));
    if (window < 2) return;

    // In order: the drives ahead, everything past, and the outputs ahead.
    const [ahead, past, size] = [window * m, window * (m + p), 2 * window * (m + p)];
    const placeOf = (channel: number, shift: number): number => {
      if (shift < window) return ahead + shift * (m + p) + channel;
      return channel < m ? (shift - window) * m + channel : ahead + past + (shift - window) * p + channel - m;
    };
    const sums = indices(size).map(() => new Array<number>(size).fill(0));
    for (const channels of parts) addShiftedProducts(sums, channels, 2 * window, placeOf);
    sums.forEach((row, i) => (row[i] += RIDGE * rows));
    const factor = new CholeskyDecomposition(new Matrix(sums));
    if (!factor.isPositiveDefinite()) return;
    const fromPast = block(factor.lowerTriangularMatrix, ahead + past, window * p, ahead, past);
    const energy = symmetrised(product(fromPast, fromPast.transpose()));
    this.observed = new EigenvalueDecomposition(energy, { assumeSymmetric: true }).eigenvectorMatrix.flipRows();
    this.largestOrder = (window - 1) * p;
  }

  /** Stable modes with their outputs' weights, and no drive yet. */
  modes(order: number): Mode[] {
    const { drives, outputs, stretches } = this.record;
    const [p, rows] = [outputs.length, this.observed.rows];
    const [now, next] = [0, p].map((top) => block(this.observed, top, rows - p, 0, order));
    const A = solveDamped(product(now.transpose(), now), product(now.transpose(), next));
    const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(A);
    const C = product(block(this.observed, 0, p, 0, order), eigenvectorMatrix);
    return realEigenvalues.flatMap((re, n): Mode[] => {
      const im = imaginaryEigenvalues[n];
      if (im < 0) return [];
      const size = Math.hypot(re, im);
      const radius = Math.min(size, 1 / size) ** (1 / this.stride);
      const c = outputs.map((_, i): Complex => [C.get(i, n), im > 0 ? C.get(i, n + 1) : 0]);
      const norm = Math.hypot(...c.flat()) || 1;
      return [
        {
          kind: im > 0 ? "ringing" : "real",
          radius: im === 0 && re < 0 && this.stride === 1 ? -radius : radius,
          angle: im > 0 ? Math.atan2(im, re) / this.stride : 0,
          b: drives.map(() => [0, 0]),
          c: c.map(([x, y]) => [x / norm, y / norm]),
          starts: stretches.map(() => ({ state: [0, 0], drift: [0, 0] })),
        },
      ];
    });
  }
}
