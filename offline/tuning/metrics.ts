import type { Matrix } from "ml-matrix";
import type { Metric } from "../../src/controller/compiled.js";
import { variablesOf } from "../../src/solver/tables.js";
import { optimalMetric } from "../metric/optimise.js";
import { spectrum, spectrumBetween, type Spectrum } from "../metric/spectrum.js";
import type { CondensedQp } from "../qp/condense.js";
import { expand } from "../qp/maps.js";
import { estimateSpectrum } from "./lanczos.js";

/** Dense eigendecompositions are kept to this many variables, and this many entries of F. */
const MOST_DENSE_VARIABLES = 200;
const MOST_DENSE_ENTRIES = 100_000;

/** K for the scaled rows, in which Jacobi's metric is the identity, and the spectrum that it gives M. */
export interface ScaledMetric extends Spectrum {
  K: Float64Array;
}

/** The three metrics of one problem, each computed when it is first asked for. */
export class Metrics {
  private readonly known = new Map<Metric, ScaledMetric>();
  private readonly dense: Matrix | null;

  constructor(
    private readonly qp: CondensedQp,
    private readonly withHorizon: (horizon: number) => CondensedQp | null,
  ) {
    this.dense = this.denseShare() >= 1 ? expand(qp.F) : null;
  }

  get(name: Metric): ScaledMetric {
    const metric = this.known.get(name) ?? this.compute(name);
    this.known.set(name, metric);
    return metric;
  }

  private compute(name: Metric): ScaledMetric {
    const { unit, F } = this.qp;
    if (unit.length === 0) return { K: new Float64Array(0), ...spectrumBetween(1, 1) };
    const K =
      name === "optimal" ? this.optimal() : Float64Array.from(unit, (size) => (name === "none" ? size * size : 1));
    const metric = { K, ...(this.dense ? spectrum(this.dense, K) : estimateSpectrum(F, K)) };
    if (name !== "optimal") return metric;
    // The search stays near Jacobi's metric, and a long horizon only borrows its result, so a rival may be better.
    const rivals = [this.get("jacobi"), this.get("none")];
    return rivals.reduce((best, rival) => (rival.condition < best.condition ? rival : best), metric);
  }

  /** The share of the horizon that is small enough to treat densely. */
  private denseShare(): number {
    const variables = variablesOf(this.qp.F);
    return Math.min(
      MOST_DENSE_VARIABLES / variables,
      Math.sqrt(MOST_DENSE_ENTRIES / (variables * this.qp.unit.length)),
    );
  }

  /** A long horizon borrows the optimum of a short one: its two ends as they are, and its middle stage repeated. */
  private optimal(): Float64Array {
    if (this.dense) return optimalMetric(this.dense);
    const long = this.qp.F.stages.length;
    const short = Math.max(1, Math.floor((long * this.denseShare()) / 2));
    const model = this.withHorizon(short);
    if (!model) return new Float64Array(this.qp.rows.length).fill(1);
    const K = optimalMetric(expand(model.F));
    const weights = new Map(model.rows.map(({ channel, stage }, row) => [`${channel} ${stage}`, K[row]]));
    const middle = Math.floor(short / 2);
    const standIn = (stage: number): number => Math.max(Math.min(stage, middle), stage - (long - short));
    return Float64Array.from(this.qp.rows, ({ channel, stage }) => weights.get(`${channel} ${standIn(stage)}`) ?? 1);
  }
}
