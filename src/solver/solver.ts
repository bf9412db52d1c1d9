import { FACTOR_UPDATES, ITERATIONS, POLISH_STEPS } from "./kernel/codes.js";
import { loadKernel, type KernelName, type LoadedKernel } from "./kernels.js";
import { variablesOf, type QpTables } from "./tables.js";
import { TapeWriter, variablesBefore, type Span } from "./tape-writer.js";

export const DEFAULT_TOLERANCE = 1e-4;
export const DEFAULT_MAX_ITERATIONS = 10_000;
/** Large problems get this many iterations a row, so that a polish from nothing still fits. */
const ITERATIONS_PER_ROW = 10;

export interface SolverOptions {
  polish?: boolean;
  warmStart?: boolean;
  tolerance?: number;
  maxIterations?: number;
  /** Seconds. */
  timeLimit?: number;
  kernel?: KernelName;
}

export function defaultMaxIterations(qp: QpTables): number {
  return Math.max(DEFAULT_MAX_ITERATIONS, ITERATIONS_PER_ROW * qp.G.rows);
}

/**
 * One parametric QP in a kernel. Write `theta` and the limits, call `solve`, and read the arrays, which are views of
 * the kernel's memory. Rows start with no limits.
 */
export class Solver {
  readonly theta: Float64Array;
  /** Uθ + Vw: the head after `solve`, and all of it after `completeAnswer`. */
  readonly answer: Float64Array;
  readonly w: Float64Array;
  /** One number: how far the last answer's rows may be from the optimum's. Multiply by a row's `unit`. */
  readonly doubt: Float64Array;
  /** Each row's state, as in `kernel/codes.ts`, and its multiplier. Divide by `unit` for the caller's multiplier. */
  readonly state: Int32Array;
  readonly mu: Float64Array;
  /** After an infeasible solve, a direction of μ that proves it: Fᵀray = 0, and the limits along it cannot be met. */
  readonly ray: Float64Array;
  readonly kernel: KernelName;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly slope: Float64Array;
  private readonly counts: Int32Array;
  private readonly unit: readonly number[];
  private readonly entry: LoadedKernel["entry"];
  private readonly engine: unknown;
  private limitsChanged = false;

  constructor(qp: QpTables, options: SolverOptions = {}) {
    const tape = new TapeWriter();
    const spans = writeTape(tape, qp, options);
    const { name, entry, engine, wholes, values } = loadKernel(tape, options.kernel);
    const reals = ({ start, length }: Span): Float64Array => values.subarray(start, start + length);
    const integers = ({ start, length }: Span): Int32Array => wholes.subarray(start, start + length);
    this.theta = reals(spans.theta);
    this.answer = reals(spans.answer);
    this.w = reals(spans.w);
    this.doubt = reals(spans.doubt);
    this.state = integers(spans.state);
    this.mu = reals(spans.mu);
    this.ray = reals(spans.ray);
    this.kernel = name;
    this.lower = reals(spans.lower);
    this.upper = reals(spans.upper);
    this.slope = reals(spans.slope);
    this.counts = integers(spans.counts);
    this.unit = qp.unit;
    this.entry = entry;
    this.engine = engine;
  }

  get iterations(): number {
    return this.counts[ITERATIONS];
  }

  get polishSteps(): number {
    return this.counts[POLISH_STEPS];
  }

  /** Rows put into or taken out of the factorisation to follow a guess. */
  get factorUpdates(): number {
    return this.counts[FACTOR_UPDATES];
  }

  /** In the caller's units. `slope` is the cost of a unit of violation; an infinite one is a hard limit. */
  setLimit(row: number, lower: number, upper: number, slope = Infinity): void {
    this.lower[row] = lower / this.unit[row];
    this.upper[row] = upper / this.unit[row];
    this.slope[row] = slope * this.unit[row];
    this.limitsChanged = true;
  }

  /** Gives one of the outcomes in `kernel/codes.ts`. */
  solve(): number {
    if (this.limitsChanged) this.entry.followLimits(this.engine);
    this.limitsChanged = false;
    return this.entry.solve(this.engine);
  }

  completeAnswer(): void {
    this.entry.completePlan(this.engine);
  }

  /** Moves the warm start on by a sample that was not solved. */
  skip(): void {
    if (this.limitsChanged) this.entry.followLimits(this.engine);
    this.entry.skip(this.engine);
  }

  /** Forgets the warm start. */
  reset(): void {
    this.entry.reset(this.engine);
  }
}

type Shared = "theta" | "lower" | "upper" | "slope" | "counts" | "state" | "mu" | "w" | "doubt" | "ray" | "answer";

/** In the order that the kernel's `Engine` builds its parts. */
function writeTape(tape: TapeWriter, qp: QpTables, options: SolverOptions): Record<Shared, Span> {
  const rows = qp.G.rows;
  const filled = (value: number): Float64Array => new Float64Array(rows).fill(value);

  tape.integer(rows);
  tape.integer(variablesOf(qp.F));
  tape.panels(qp.G);
  tape.map(qp.F);
  tape.integers(variablesBefore(qp.F));
  tape.integers(qp.nextRow);
  tape.reals(qp.give);
  tape.integer(qp.firmRowsMayConflict);
  const theta = tape.zeros(qp.G.columns);
  const lower = tape.reals(filled(-Infinity));
  const upper = tape.reals(filled(Infinity));
  const slope = tape.reals(filled(Infinity));

  const counts = tape.integers([0, 0, 0]);
  tape.integer(Math.min(options.maxIterations ?? defaultMaxIterations(qp), 2 ** 30));
  tape.reals([1000 * (options.timeLimit ?? Infinity)]);

  tape.integer(qp.factor === "filter");
  const state = tape.integers(new Int32Array(rows));
  const mu = tape.zeros(rows);
  const w = tape.zeros(variablesOf(qp.F));
  const doubt = tape.zeros(1);
  const ray = tape.zeros(rows);

  tape.map(qp.H);
  tape.reals(qp.W);
  tape.reals([qp.alpha]);
  tape.reals(qp.unit);

  tape.integer(qp.headLength);
  tape.panels(qp.U);
  tape.map(qp.V);
  const answer = tape.zeros(qp.U.rows);

  tape.integer(options.polish ?? true);
  tape.integer(options.warmStart ?? true);
  tape.integer(qp.roundLength);
  tape.reals([options.tolerance ?? DEFAULT_TOLERANCE]);
  return { theta, lower, upper, slope, counts, state, mu, w, doubt, ray, answer };
}
