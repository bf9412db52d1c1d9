// One modal model, refined on its simulation error.
import { Matrix } from "ml-matrix";
import { countReadings, fitPercent, type DataRecord } from "../data/record.js";
import { minimise, solveDamped } from "../numerics/least-squares.js";
import { fitNoise, innovationsOf, onInnovations } from "../numerics/noise.js";
import { addScaled, dot, energyOf, moments, zeroAt } from "../numerics/signals.js";
import type { ModalModel } from "./modes.js";
import { ModesProblem } from "./problem.js";

/** A step that gains less than this share of the cost ends a fit. */
const EFFORTS = {
  glance: { share: 1e-2, steps: 5 },
  rough: { share: 1e-3, steps: 12 },
  fine: { share: 1e-5, steps: 40 },
};
const DIFFERENCE_STEP = 1e-8;
/** Each mode's b and c share a factor, so JᵀJ is singular. No quantity of interest depends on that factor. */
const RIDGE = 1e-10;

export class ModesFit {
  readonly model: ModalModel;
  /** By output and stretch. */
  readonly residuals: Float64Array[][];
  /** The mean over the outputs of 100 less the fit, in percent. */
  readonly misfit: number;
  /** Each mode's standard deviation. */
  readonly sizes: number[];
  /** How many numbers were fitted. */
  private readonly size: number;

  constructor(
    readonly record: DataRecord,
    start: ModalModel,
    effort: keyof typeof EFFORTS,
  ) {
    const problem = new ModesProblem(record, start);
    minimise(problem, problem.values, EFFORTS[effort].share, EFFORTS[effort].steps);
    this.model = problem.model;
    this.size = problem.parameters.length;
    this.residuals = record.outputs.map((_, i) => problem.residuals.map((residuals) => residuals[i].slice()));
    const misfits = this.residuals.map((residuals, i) => 100 - fitPercent(record, i, residuals));
    this.misfit = misfits.reduce((sum, misfit) => sum + (Number.isNaN(misfit) ? Infinity : misfit), 0) / misfits.length;
    this.sizes = this.model.modes.map((_, at) =>
      Math.hypot(
        ...problem.states[0][at].map((_, part) => moments(problem.states.map((states) => states[at][part])).deviation),
      ),
    );
  }

  /** What this fit gains over a simpler one for each parameter more, in multiples of what it would gain by chance. */
  evidenceOver(simpler: ModesFit): number {
    const { stretches } = this.record;
    const gains = this.residuals.map((all, i) => {
      const [own, other] = [all, simpler.residuals[i]].map((parts) =>
        parts.map((part, s) => part.subarray(0, stretches[s].fitted)),
      );
      const noise = fitNoise(own, countReadings(this.record, i));
      const changes = own.map((part, s) => part.map((value, k) => other[s][k] - value));
      const chance = energyOf(changes.map((change) => onInnovations(noise, change))) / energyOf(changes);
      return (energyOf(other) - energyOf(own)) / chance || 0;
    });
    return gains.reduce((sum, gain) => sum + gain, 0) / Math.max(1, this.size - simpler.size);
  }

  /** The standard deviation of each quantity, allowing for residuals that are coloured and alike between outputs. */
  deviations(quantities: (model: ModalModel) => number[]): number[] {
    const { record } = this;
    const problem = new ModesProblem(record, this.model);
    const { values, parameters, model } = problem;
    const slopes = parameters.map((parameter, p) => {
      const [high, low] = [1, -1].map((sign) => (parameter.set(values[p] + sign * DIFFERENCE_STEP), quantities(model)));
      parameter.set(values[p]);
      return high.map((value, q) => (value - low[q]) / (2 * DIFFERENCE_STEP) || 0);
    });
    problem.cost(values);
    const influences = solveDamped(problem.linearise().hessian, new Matrix(slopes), RIDGE);

    const noises = this.residuals.map((residuals, i) => fitNoise(residuals, countReadings(record, i)));
    const variances = new Array<number>(influences.columns).fill(0);
    record.stretches.forEach(({ length, missing }, s) => {
      const innovations = noises.map((noise, i) => innovationsOf(noise, this.residuals[i][s]));
      const alike = innovations.map((a) => innovations.map((b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)) || 0));
      const { signals, places } = problem.signalsOf(s);
      const mixes = noises.map((_, i) => parameters.map((parameter) => parameter.mix(i, s, places)));
      for (let q = 0; q < variances.length; q++) {
        const coloured = noises.map((noise, i) => {
          const [weights, signal] = [new Float64Array(signals.length), new Float64Array(length)];
          mixes[i].forEach((mix, p) =>
            mix.forEach(([place, weight]) => (weights[place] += weight * influences.get(p, q))),
          );
          weights.forEach((weight, place) => addScaled(signal, weight, signals[place]));
          zeroAt(signal, missing[i]);
          return onInnovations(noise, signal);
        });
        coloured.forEach((a, i) => coloured.forEach((b, l) => (variances[q] += alike[i][l] * dot(a, b))));
      }
    });
    return variances.map((variance) => Math.sqrt(Math.max(0, variance)));
  }
}
