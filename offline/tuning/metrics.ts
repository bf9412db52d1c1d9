import type { Matrix } from "ml-matrix";
import type { Metric } from "../../src/controller/compiled.js";
import { variablesOf } from "../../src/solver/tables.js";
import { affordableEvaluations, optimalMetric } from "../metric/optimise.js";
import { spectrum, spectrumBetween, type Spectrum } from "../metric/spectrum.js";
import type { CondensedQp } from "../qp/condense.js";
import { expand } from "../qp/maps.js";
import { estimateSpectrum } from "./lanczos.js";

/** Dense eigendecompositions are kept to this many variables and entries of F: a few for a spectrum, many for a search. */
const FOR_SPECTRUM = { variables: 100, entries: 40_000 };
const FOR_SEARCH = { variables: 48, entries: 8000 };
/** The search gets this share of its default budget. */
const SEARCH_SHARE = 0.1;

/** K for the scaled rows, in which Jacobi's metric is the identity, and the spectrum that it gives M. */
export interface ScaledMetric extends Spectrum {
  K: Float64Array;
}

function searched(F: Matrix): Float64Array {
  return optimalMetric(F, { maxEvaluations: affordableEvaluations([F], SEARCH_SHARE) });
}

/** The three metrics of one problem, each computed when it is first asked for. */
export class Metrics {
  private readonly known = new Map<Metric, ScaledMetric>();
  private readonly dense: Matrix | null;

  constructor(
    private readonly qp: CondensedQp,
    private readonly withHorizon: (horizon: number) => CondensedQp | null,
  ) {
    this.dense = this.shareWithin(FOR_SPECTRUM) >= 1 ? expand(qp.F) : null;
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
  private shareWithin(most: typeof FOR_SEARCH): number {
    const variables = variablesOf(this.qp.F);
    return Math.min(most.variables / variables, Math.sqrt(most.entries / (variables * this.qp.unit.length)));
  }

  /** A long horizon borrows the optimum of a short one: its two ends as they are, and its middle stage repeated. */
  private optimal(): Float64Array {
    const share = this.shareWithin(FOR_SEARCH);
    if (this.dense && share >= 1) return searched(this.dense);
    const long = this.qp.F.stages.length;
    const short = Math.max(1, Math.floor(long * share));
    const model = this.withHorizon(short);
    if (!model) return new Float64Array(this.qp.rows.length).fill(1);
    const K = searched(expand(model.F));
    const weights = new Map(model.rows.map(({ channel, stage }, row) => [`${channel} ${stage}`, K[row]]));
    const middle = Math.floor(short / 2);
    const standIn = (stage: number): number => Math.max(Math.min(stage, middle), stage - (long - short));
    return Float64Array.from(this.qp.rows, ({ channel, stage }) => weights.get(`${channel} ${standIn(stage)}`) ?? 1);
  }
}
