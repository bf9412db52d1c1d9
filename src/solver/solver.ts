import { Adjuster } from "./adjustable/adjuster.js";
import { liveEntries, type MatrixView } from "./adjustable/entries.js";
import { Image, type Named } from "./image.js";
import { FACTOR_UPDATES, ITERATIONS, POLISH_STEPS } from "./kernel/codes.js";
import { loadKernel, realsOf, type KernelName, type LoadedKernel } from "./kernels.js";
import { kindEntries } from "./kinds.js";
import { variablesOf, type QpTables } from "./tables.js";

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

/** What a squared soft limit adds to its scaled row's diagonal of M. */
export function complianceOf(stiffness: number, unit: number): number {
  return 1 / (stiffness * unit * unit);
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
  /** A row in the caller's units is its scaled value times this. It changes with the tables. */
  readonly unit: Float64Array;
  readonly kernel: KernelName;
  /** Changes the weights and the plant, where the tables are an adjustable controller's. */
  readonly adjuster: Adjuster | null = null;
  /** Where the tables are of one adjustable stage: its [cost; rows; answer] over [variables; θ], for `refactor`. */
  readonly stageMatrix: MatrixView | null = null;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly slope: Float64Array;
  private readonly compliance: Float64Array;
  private squaredRoom: number;
  private readonly counts: Int32Array;
  /** What `setLimit` divides by. Tables that change take their limits in the caller's units. */
  private readonly limitUnit: ArrayLike<number>;
  private readonly entry: LoadedKernel["entry"];
  private readonly engine: LoadedKernel["engine"];
  private limitsChanged = false;

  constructor(qp: QpTables, options: SolverOptions = {}) {
    const perRow = (value: number): Float64Array => new Float64Array(qp.G.rows).fill(value);
    const noLimits = (): Record<"lower" | "upper" | "statedSlope" | "compliance", Float64Array> => ({
      lower: perRow(-Infinity),
      upper: perRow(Infinity),
      statedSlope: perRow(Infinity),
      compliance: perRow(0),
    });
    const shared = {
      theta: new Float64Array(qp.G.columns),
      answer: new Float64Array(qp.U.rows),
      w: new Float64Array(variablesOf(qp.F)),
      doubt: new Float64Array(1),
      state: new Int32Array(qp.G.rows),
      mu: perRow(0),
      ray: perRow(0),
      unit: Float64Array.from(qp.unit),
      counts: new Int32Array(3),
      ...noLimits(),
    };
    const live = qp.adjustable && liveEntries(qp, qp.adjustable);
    const limits = live ? noLimits() : shared;
    const kinds = live ? { ...live.entries, limits } : kindEntries(qp);
    const image = new Image({ ...tableEntries(qp), ...kinds, ...settingEntries(qp, options), ...shared });
    const kernel = loadKernel(image, options.kernel);
    const { name, entry, engine, wholes, values } = kernel;
    this.theta = image.viewOf(shared.theta, values);
    this.answer = image.viewOf(shared.answer, values);
    this.w = image.viewOf(shared.w, values);
    this.doubt = image.viewOf(shared.doubt, values);
    this.state = image.viewOf(shared.state, wholes);
    this.mu = image.viewOf(shared.mu, values);
    this.ray = image.viewOf(shared.ray, values);
    this.kernel = name;
    this.lower = image.viewOf(limits.lower, values);
    this.upper = image.viewOf(limits.upper, values);
    this.slope = image.viewOf(limits.statedSlope, values);
    this.compliance = image.viewOf(limits.compliance, values);
    this.squaredRoom = qp.squaredRows ?? 0;
    this.counts = image.viewOf(shared.counts, wholes);
    this.unit = image.viewOf(shared.unit, values);
    this.limitUnit = live ? perRow(1) : qp.unit;
    this.entry = entry;
    this.engine = engine;
    if (!live) return;
    const views = live.viewsIn(image, kernel);
    if (qp.adjustable?.adjustment) this.adjuster = new Adjuster(qp.adjustable.adjustment, views, kernel);
    else this.stageMatrix = views.step;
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

  /**
   * In the caller's units. A violation costs `slope` times its size, or half of `stiffness` times its square. With both
   * infinite, the limit is hard. The warm start is kept unless the stiffness changes.
   */
  setLimit(row: number, lower: number, upper: number, slope = Infinity, stiffness = Infinity): void {
    const unit = this.limitUnit[row];
    const compliance = complianceOf(stiffness, unit);
    if (compliance !== this.compliance[row]) this.setCompliance(row, compliance);
    this.lower[row] = lower / unit;
    this.upper[row] = upper / unit;
    this.slope[row] = slope * unit;
    this.limitsChanged = true;
  }

  /** New bounds alone, as [lower, upper]. They come in an array because the engine may allocate for a fraction that is passed. */
  setBounds(row: number, bounds: Float64Array): void {
    this.lower[row] = bounds[0] / this.limitUnit[row];
    this.upper[row] = bounds[1] / this.limitUnit[row];
    this.limitsChanged = true;
  }

  /** Gives one of the outcomes in `kernel/codes.ts`. */
  solve(): number {
    this.followLimits();
    return this.entry.solve(this.engine);
  }

  /** Follows `stageMatrix`. After false, which means singular or not finite, write a sound one and call this again. */
  refactor(): boolean {
    return Boolean(this.entry.refactor(this.engine));
  }

  /** A copy of v₀, the scaled rows that the last `solve` would have had with no limits. */
  freeRows(): Float64Array {
    return realsOf(this.entry, this.entry.freeRows(this.engine), this.unit.length).slice(0, this.unit.length);
  }

  completeAnswer(): void {
    this.entry.completePlan(this.engine);
  }

  /** Moves the warm start on by a sample that was not solved. */
  skip(): void {
    this.followLimits();
    this.entry.skip(this.engine);
  }

  /** Forgets the warm start. */
  reset(): void {
    this.entry.reset(this.engine);
  }

  private setCompliance(row: number, compliance: number): void {
    const room = this.squaredRoom - Math.sign(compliance) + Math.sign(this.compliance[row]);
    if (room < 0) throw new RangeError("more rows have a squared soft limit than the tables' squaredRows");
    // The factor holds the old diagonal of M.
    this.reset();
    this.squaredRoom = room;
    this.compliance[row] = compliance;
  }

  private followLimits(): void {
    if (this.limitsChanged) this.entry.followLimits(this.engine);
    this.limitsChanged = false;
  }
}

function settingEntries(qp: QpTables, options: SolverOptions): Named {
  return {
    adaptsMetric: qp.adaptsMetric ?? false,
    polishes: options.polish ?? true,
    startsWarm: options.warmStart ?? true,
    tolerance: options.tolerance ?? DEFAULT_TOLERANCE,
    mostSteps: Math.min(options.maxIterations ?? defaultMaxIterations(qp), 2 ** 30),
    mostMilliseconds: 1000 * (options.timeLimit ?? Infinity),
  };
}

function tableEntries(qp: QpTables): Named {
  return {
    rows: qp.G.rows,
    variables: variablesOf(qp.F),
    parameters: qp.G.columns,
    answerLength: qp.U.rows,
    headLength: qp.headLength,
    squaredRows: qp.squaredRows ?? 0,
    nextRow: Int32Array.from(qp.nextRow),
    give: Float64Array.from(qp.give),
    firmRowsMayConflict: qp.firmRowsMayConflict,
    W: Float64Array.from(qp.W),
    alpha: qp.alpha,
    roundLength: qp.roundLength,
  };
}
