// The error of one output's paths, running free. Its level and its start are linear, and are solved for at each trial.
import { Matrix } from "ml-matrix";
import { block, product, stack } from "../../algebra/matrices.js";
import type { DataRecord, Stretch } from "../data/record.js";
import { solveDamped, type LeastSquares, type NormalEquations } from "../numerics/least-squares.js";
import { gram } from "../numerics/gram.js";
import { addScaled, dot, Scratch, zeroAt } from "../numerics/signals.js";
import { filterOf, filterSlopes, ringing, simulate, slowestLag, termsOf, type Filter, type Path } from "./path.js";

export interface Structure {
  /** For each drive; null where it has no effect. */
  paths: (Path | null)[];
  /** Otherwise each path starts from an unknown state. */
  atRest: boolean;
}

/** One stretch, at the last parameters. */
export interface Trial {
  residual: Float64Array;
  /** Each path's response from rest. */
  responses: Float64Array[];
  /** A constant, then for each path unless at rest: the echo of another earlier input, and a free decay. */
  starts: Float64Array[];
  weights: number[];
}

/** After this many of its slowest lag, nothing is left of a path's start. */
const FORGOTTEN = 20;
/** Starts can be alike, and need no more precision than this. */
const START_RIDGE = 1e-9;

const [trialScratch, slopeScratch] = [new Scratch(), new Scratch()];

export class PathsProblem implements LeastSquares {
  paths: (Path | null)[];
  trials: Trial[] = [];
  private active: { path: Path; drive: number; filter: Filter }[] = [];
  private readonly atRest: boolean;

  constructor(
    private readonly record: DataRecord,
    private readonly output: number,
    structure: Structure,
    readonly lower: number[],
    readonly upper: number[],
  ) {
    ({ paths: this.paths, atRest: this.atRest } = structure);
  }

  cost(parameters: number[]): number {
    let at = 0;
    this.paths = this.paths.map(
      (path) => path && { shape: path.shape, parameters: parameters.slice(at, (at += path.parameters.length)) },
    );
    this.active = this.paths.flatMap((path, drive) => (path ? [{ path, drive, filter: filterOf(path) }] : []));
    trialScratch.reset();
    this.trials = this.record.stretches.map((stretch) => this.try(stretch));
    const cost = this.trials.reduce((sum, { residual }, s) => sum + dot(residual, residual, 0, this.fitted(s)), 0);
    // Samples cannot tell faster ringing from a slower one.
    const isAliased = this.active.some(({ path }) => ringing(termsOf(path)) > Math.PI);
    return isAliased || Number.isNaN(cost) ? Infinity : cost;
  }

  linearise(): NormalEquations {
    const count = this.lower.length;
    const total = new Matrix(count + 1, count + 1);
    this.trials.forEach(({ residual, starts }, s) => {
      const sums = gram([...this.sensitivities(s), residual, ...starts], this.fitted(s));
      total.add(product(block(sums, 0, count + 1, 0, sums.columns), withoutStarts(sums, count + 1)));
    });
    return { hessian: block(total, 0, count, 0, count), gradient: total.getColumn(count).slice(0, count) };
  }

  /** JᵀJ, and the same of the sensitivities after `colour`. */
  sandwich(colour: (signal: Float64Array) => Float64Array): { bread: Matrix; filling: Matrix } {
    const count = this.lower.length;
    const [bread, filling] = [new Matrix(count, count), new Matrix(count, count)];
    this.trials.forEach(({ starts }, s) => {
      const rows = this.fitted(s);
      const signals = [...this.sensitivities(s), ...starts];
      const sums = gram(signals, rows);
      const coloured = gram(
        signals.map((signal) => colour(signal.subarray(0, rows))),
        rows,
      );
      const mix = withoutStarts(sums, count);
      bread.add(product(mix.transpose(), product(sums, mix)));
      filling.add(product(mix.transpose(), product(coloured, mix)));
    });
    return { bread, filling };
  }

  private fitted(stretch: number): number {
    return this.record.stretches[stretch].fitted;
  }

  private try({ length, fitted, drives, outputs, missing }: Stretch): Trial {
    const residual = trialScratch.take(length);
    residual.set(outputs[this.output]);
    const responses = this.active.map(({ filter, drive }) =>
      simulate(filter, drives[drive], 0, trialScratch.take(length)),
    );
    for (const response of responses) addScaled(residual, -1, response);
    const ones = trialScratch.take(length).fill(1);
    const starts = [
      ones,
      ...(this.atRest ? [] : this.active.flatMap(({ path, filter }) => startsOf(path, filter, ones))),
    ];
    for (const signal of [residual, ...starts]) zeroAt(signal, missing[this.output]);
    const right = Matrix.columnVector(starts.map((start) => dot(start, residual, 0, Math.min(fitted, start.length))));
    const weights = solveDamped(gram(starts, fitted), right, this.atRest ? undefined : START_RIDGE).getColumn(0);
    starts.forEach((start, i) => addScaled(residual, -weights[i], start));
    return { residual, responses, starts, weights };
  }

  /** With y = B(q)u/F(q), a change of the coefficients moves y by δB u/F − δF y/F. */
  private sensitivities(s: number): Float64Array[] {
    const { fitted, drives, missing } = this.record.stretches[s];
    const { weights } = this.trials[s];
    slopeScratch.reset();
    const [response, w, v] = [0, 1, 2].map(() => slopeScratch.take(fitted));
    return this.active.flatMap(({ path, drive, filter }, p) => {
      const [earlier, decay] = this.atRest ? [0, 0] : weights.slice(1 + 2 * p);
      simulate(filter, drives[drive], earlier, response);
      if (decay !== 0) addScaled(response, decay, freeDecay(path, filter, w));
      simulate({ ...filter, b: [1, 0, 0] }, drives[drive], earlier, w);
      simulate({ ...filter, delay: 0, b: [1, 0, 0] }, response, 0, v);
      return filterSlopes(path).map((slope) => {
        const signal = combine(slope, w, v, slopeScratch.take(fitted));
        zeroAt(signal, missing[this.output]);
        return signal;
      });
    });
  }
}

/** `w` and `v` are already a sample late. */
function combine(
  { b: [b1, b2, b3], f: [f1, f2] }: Filter,
  w: Float64Array,
  v: Float64Array,
  into: Float64Array,
): Float64Array {
  into[0] = 0;
  into[1] = b1 * w[1] - f1 * v[1];
  for (let k = 2; k < into.length; k++) into[k] = b1 * w[k] + b2 * w[k - 1] + b3 * w[k - 2] - f1 * v[k] - f2 * v[k - 1];
  return into;
}

function freeDecay({ shape }: Path, { f }: Filter, into: Float64Array): Float64Array {
  const [f1, f2] = shape.integrates ? [-f[1], 0] : f;
  for (let k = 0, now = shape.lags > 0 ? 1 : 0, last = 0; k < into.length; k++) {
    into[k] = now;
    const next = -f1 * now - f2 * last;
    last = now;
    now = Math.abs(next) + Math.abs(now) > 1e-20 ? next : 0;
  }
  return into;
}

function startsOf(path: Path, filter: Filter, ones: Float64Array): Float64Array[] {
  const terms = termsOf(path);
  const brief = Math.min(ones.length, Math.ceil(terms.deadTime + 3 + FORGOTTEN * slowestLag(terms)));
  // An integrator that was not at rest goes on drifting.
  const echo = simulate(filter, ones, 0, trialScratch.take(path.shape.integrates ? ones.length : brief));
  if (!path.shape.integrates) addScaled(echo, -terms.gain, ones);
  return [echo, freeDecay(path, filter, trialScratch.take(brief))];
}

/** The mix of all the signals that leaves of each of the first `count` only what the rest cannot explain. */
function withoutStarts(sums: Matrix, count: number): Matrix {
  const others = sums.rows - count;
  const explained = solveDamped(
    block(sums, count, others, count, others),
    block(sums, count, others, 0, count),
    START_RIDGE,
  );
  return stack([Matrix.eye(count), explained.neg()]);
}
