// The error of a modal model, running free, over all outputs. One Gram matrix of its signals serves every output.
import { Matrix } from "ml-matrix";
import { countReadings, type DataRecord } from "../data/record.js";
import type { LeastSquares, NormalEquations } from "../numerics/least-squares.js";
import { gram } from "../numerics/gram.js";
import { addScaled, dot, Scratch, zeroAt } from "../numerics/signals.js";
import { filterInPlace, type Complex, type ModalModel, type Mode, type Signal } from "./modes.js";
import { parametersOf, type Parameter, type Places } from "./parameters.js";

const [trialScratch, slopeScratch] = [new Scratch(), new Scratch()];

export function delayed(drive: Float64Array, delay: number): Float64Array {
  const late = new Float64Array(drive.length);
  if (delay < drive.length) late.set(drive.subarray(0, drive.length - delay), delay);
  return late;
}

function blank({ kind }: Mode, scratch: Scratch, length: number): Signal {
  const take = (): Float64Array => scratch.take(length).fill(0);
  return kind === "ringing" ? [take(), take()] : [take()];
}

export class ModesProblem implements LeastSquares {
  readonly model: ModalModel;
  readonly parameters: Parameter[];
  readonly lower: number[];
  readonly upper: number[];
  /** By stretch, and then by output or by mode. */
  residuals: Float64Array[][] = [];
  states: Signal[][] = [];
  private readonly drives: Float64Array[][];
  /** The share of each output's rows that have a reading. */
  private readonly present: number[];

  constructor(
    private readonly record: DataRecord,
    start: ModalModel,
  ) {
    this.model = structuredClone(start);
    this.parameters = parametersOf(this.model, record);
    [this.lower, this.upper] = [0, 1].map((side) => this.parameters.map(({ range }) => range[side]));
    this.drives = record.stretches.map(({ drives }) => drives.map((drive, j) => delayed(drive, start.delays[j])));
    const rows = record.stretches.reduce((sum, { fitted }) => sum + fitted, 0);
    this.present = record.outputs.map((_, i) => countReadings(record, i) / rows);
  }

  get values(): number[] {
    return this.parameters.map((parameter) => parameter.get());
  }

  cost(values: number[]): number {
    this.parameters.forEach((parameter, i) => parameter.set(values[i]));
    const { modes, levels, feedthrough } = this.model;
    trialScratch.reset();
    this.states = this.drives.map((_, s) => modes.map((mode) => this.stateOf(mode, s)));
    let cost = 0;
    this.residuals = this.record.stretches.map(({ outputs, missing, fitted }, s) =>
      outputs.map((output, i) => {
        const residual = trialScratch.take(output.length);
        for (let k = 0; k < output.length; k++) residual[k] = output[k] - levels[s][i];
        modes.forEach(({ c }, at) =>
          this.states[s][at].forEach((part, n) => addScaled(residual, n ? c[i][1] : -c[i][0], part)),
        );
        feedthrough?.[i].forEach((weight, j) => addScaled(residual, -weight, this.drives[s][j]));
        zeroAt(residual, missing[i]);
        cost += dot(residual, residual, 0, fitted);
        return residual;
      }),
    );
    return Number.isNaN(cost) ? Infinity : cost;
  }

  /** Missing rows are counted only by their share in JᵀJ. That can slow a fit, but the gradient is exact. */
  linearise(): NormalEquations {
    const count = this.parameters.length;
    const hessian = Array.from({ length: count }, () => new Float64Array(count));
    const gradient = new Array<number>(count).fill(0);
    this.record.stretches.forEach(({ fitted }, s) => {
      const { signals, places } = this.signalsOf(s);
      const sums = gram([...signals, ...this.residuals[s]], fitted)
        .to2DArray()
        .map((row) => Float64Array.from(row));
      const products = new Float64Array(sums.length);
      this.present.forEach((present, i) => {
        const mixes = this.parameters.map((parameter, p) => ({ p, mix: parameter.mix(i, s, places) }));
        const moving = mixes.filter(({ mix }) => mix.length > 0);
        for (const { p, mix } of moving) {
          products.fill(0);
          for (const [place, weight] of mix) addScaled(products, weight, sums[place]);
          gradient[p] += products[signals.length + i];
          for (const { p: q, mix: other } of moving) {
            if (q > p) break;
            let sum = 0;
            for (let n = 0; n < other.length; n++) sum += other[n][1] * products[other[n][0]];
            hessian[q][p] = hessian[p][q] += present * sum;
          }
        }
      });
    });
    return { hessian: new Matrix(hessian), gradient };
  }

  /** The signals that every sensitivity is mixed from. They last until the next call. */
  signalsOf(s: number): { signals: Float64Array[]; places: Places } {
    const { fitted } = this.record.stretches[s];
    const signals: Float64Array[] = [];
    const add = (parts: Float64Array[]): number => signals.push(...parts) - parts.length;
    slopeScratch.reset();
    const ones = slopeScratch.take(fitted).fill(1);
    const modes = this.model.modes.map((mode, at) => {
      const filtered = (parts: Float64Array[], first?: Complex): number => {
        // A start's trace is soon gone, and the sums need not follow it further.
        const signal = blank(
          mode,
          slopeScratch,
          first ? Math.min(fitted, Math.ceil(30 / (1 - Math.abs(mode.radius)))) : fitted,
        );
        parts.forEach((part, n) => signal[n].set(part.subarray(0, fitted)));
        filterInPlace(mode, signal, first);
        return add(signal);
      };
      const drives = this.drives[s].map((drive) => filtered([drive]));
      return {
        drives,
        pole: filtered(this.states[s][at]),
        drift: mode.kind === "integrating" ? filtered([ones]) : -1,
        filtered,
      };
    });
    const [constant, drives] = [add([ones]), this.model.feedthrough ? this.drives[s].map((drive) => add([drive])) : []];
    const withStates = modes.map(({ filtered, ...places }) => ({ ...places, state: filtered([], [1, 0]) }));
    return { signals, places: { modes: withStates, constant, drives } };
  }

  private stateOf(mode: Mode, s: number): Signal {
    const state = blank(mode, trialScratch, this.record.stretches[s].length);
    state[0].fill(mode.starts[s].drift[0]);
    state.forEach((part, n) => mode.b.forEach((b, j) => addScaled(part, b[n], this.drives[s][j])));
    filterInPlace(mode, state, mode.starts[s].state);
    return state;
  }
}
