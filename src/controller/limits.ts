import type { Solver } from "../solver/solver.js";
import { requireSchedule } from "./arguments.js";
import { channelsOf, type Channel } from "./channels.js";
import type { CompiledContent, TargetTables } from "./compiled.js";
import type { ModelDescription } from "./description.js";
import { LIMIT_GROUPS, resolveLimits, resolveManual, writeLimits } from "./limit-changes.js";
import { copy } from "./linear.js";
import type { Keeper } from "./saved.js";
import { keepChanged, Schedule } from "./schedule.js";
import type { Limits, Manual, ScheduledLimits } from "./types.js";

type Rows = Pick<CompiledContent, "rowChannel" | "rowStep">;

/** The rows in the order of the steps whose limits bind them. */
export function rowsByStep({ rowChannel, rowStep }: Rows): number[] {
  return rowChannel.map((_, row) => row).sort((a, b) => (rowStep ? rowStep[a] - rowStep[b] : 0));
}

/** A scheduled bound may cross one that was set after it was scheduled, and then the max wins. */
function uncross(bounds: Float64Array): void {
  for (let i = 0, count = bounds.length >> 1; i < count; i++) bounds[i] = Math.min(bounds[i], bounds[count + i]);
}

/** The limits in force and those to come, each as one vector of bounds: [each channel's min; each channel's max]. */
export class CurrentLimits {
  readonly schedule: Schedule;
  /** The bounds at the sample at which the command arrives, and their halves. Inputs come first, and then moves. */
  readonly binding: Float64Array;
  readonly min: Float64Array;
  readonly max: Float64Array;
  readonly safeInput: Float64Array;
  /** What a device falls to: it knows nothing of changed limits. */
  readonly modelSafeInput: Float64Array;
  /** The value that each input is to be held at, or NaN for automatic. */
  readonly manual: Float64Array;
  hasManual = false;
  /** As near to `manual` as this sample's limits allow. The plan holds it there. */
  private readonly pinned: Float64Array;
  private readonly channels: readonly Channel[];
  private readonly pair = new Float64Array(2);
  private readonly compiled: Float64Array;
  /** The bounds without what schedules have done to them, for a new run. */
  private readonly unscheduled: Float64Array;
  private readonly rows: Int32Array;
  private readonly rowChannel: Int32Array;
  private readonly rowStep: Int32Array;

  constructor(model: ModelDescription, rows: Rows = { rowChannel: [] }) {
    const { rowChannel, rowStep } = rows;
    const channels = (this.channels = channelsOf(model));
    this.compiled = Float64Array.from([...channels.map(({ min }) => min), ...channels.map(({ max }) => max)]);
    this.unscheduled = this.compiled.slice();
    this.schedule = new Schedule(this.compiled.length, model.foresees?.includes("limits") ?? false, model.delay);
    this.binding = this.compiled.slice();
    this.min = this.binding.subarray(0, channels.length);
    this.max = this.binding.subarray(channels.length);
    this.modelSafeInput = Float64Array.from(model.inputs, ({ safe }) => safe);
    this.safeInput = this.modelSafeInput.slice();
    this.manual = new Float64Array(model.inputs.length);
    this.pinned = new Float64Array(model.inputs.length);
    this.rows = Int32Array.from(rowsByStep(rows));
    this.rowChannel = Int32Array.from(rowChannel);
    this.rowStep = Int32Array.from(rowChannel, (_, row) => rowStep?.[row] ?? 0);
  }

  /** Gives a solver the model's limits, and what it costs to break each. */
  writeTo(solver: Solver, rowChannel: readonly number[]): void {
    rowChannel.forEach((channel, row) => {
      const { min, max, slope, stiffness } = this.channels[channel];
      solver.setLimit(row, min, max, slope, stiffness);
    });
  }

  reset(): void {
    this.schedule.reset(this.unscheduled);
    this.manual.fill(NaN);
  }

  /** Takes all of the changes or, if one is wrong, none. */
  set(limits: Limits): void {
    const { current } = this.schedule;
    const changes = resolveLimits(this.channels, limits);
    current.set(writeLimits(current.slice(), changes));
    for (const { channel } of changes) {
      for (const at of [channel, this.channels.length + channel]) this.unscheduled[at] = current[at];
    }
    this.schedule.hasChanged = true;
  }

  replaceSchedule(schedule: readonly ScheduledLimits[]): void {
    requireSchedule("limit", "limits", schedule, LIMIT_GROUPS);
    const resolved = schedule
      .map(({ step, ...limits }, i) => ({ step, changes: resolveLimits(this.channels, limits, `limits[${i}].`) }))
      .sort((a, b) => a.step - b.step);
    const inTurn = this.schedule.current.slice();
    for (const { changes } of resolved) writeLimits(inTurn, changes);
    const blank = (): Float64Array => new Float64Array(inTurn.length).fill(NaN);
    this.schedule.replace(resolved.map(({ step, changes }) => ({ step, values: writeLimits(blank(), changes) })));
  }

  setManual(changes: Manual): void {
    this.manual.set(resolveManual(this.channels, this.manual, changes));
    this.schedule.hasChanged = true;
  }

  /** Finds the limits of this sample's command, and gives each row those of its own step. */
  follow(solver: Solver, last: Float64Array): void {
    const { schedule, rows, rowChannel, rowStep, pinned, min, max } = this;
    schedule.hasChanged = false;
    this.rewind();
    this.lookAhead(0);
    copy(this.binding, schedule.ahead);
    this.hasManual = false;
    for (let i = 0; i < pinned.length; i++) {
      this.safeInput[i] = Math.min(Math.max(this.modelSafeInput[i], min[i]), max[i]);
      pinned[i] = this.manual[i];
      if (!Number.isNaN(pinned[i])) this.hasManual = true;
    }
    this.project(this.binding, pinned, 0, last, 0);
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      this.lookAhead(rowStep[row]);
      solver.setBounds(row, this.boundsAhead(rowChannel[row]));
    }
  }

  rewind(): void {
    uncross(this.schedule.current);
    this.schedule.rewind();
  }

  lookAhead(steps: number): boolean {
    const hasMoved = this.schedule.lookAhead(steps);
    if (hasMoved) uncross(this.schedule.ahead);
    return hasMoved;
  }

  /** A steady state outside a soft limit would be paid for without end, so for targets every limit is hard. */
  writeToTargets(solver: Solver, { rowChannel, inputMargin }: TargetTables): void {
    for (let row = 0; row < rowChannel.length; row++) {
      const bounds = this.boundsAhead(rowChannel[row]);
      if (rowChannel[row] < this.pinned.length && bounds[1] - bounds[0] < Infinity) {
        const margin = inputMargin * (bounds[1] - bounds[0]);
        bounds[0] += margin;
        bounds[1] -= margin;
      }
      solver.setBounds(row, bounds);
    }
  }

  /**
   * Brings the inputs at `start` within their move limits from those at `lastStart`, and then within their own limits,
   * which win where the two conflict. A manual input first takes its manual value.
   */
  project(bounds: Float64Array, inputs: Float64Array, start: number, last: Float64Array, lastStart: number): void {
    const { manual, hasManual } = this;
    for (let i = 0, count = manual.length, upper = bounds.length >> 1; i < count; i++) {
      const before = last[lastStart + i];
      const leastMove = bounds[count + i];
      const mostMove = bounds[upper + count + i];
      let value = hasManual && !Number.isNaN(manual[i]) ? manual[i] : inputs[start + i];
      // The sum is rounded, perhaps outwards, and then needs one more step back.
      if (value - before > mostMove) value = before + mostMove;
      if (value - before > mostMove) value -= Math.abs(value) * Number.EPSILON;
      if (value - before < leastMove) value = before + leastMove;
      if (value - before < leastMove) value += Math.abs(value) * Number.EPSILON;
      inputs[start + i] = value > bounds[upper + i] ? bounds[upper + i] : value < bounds[i] ? bounds[i] : value;
    }
  }

  keep(keeper: Keeper): void {
    this.schedule.keep(keeper, this.compiled);
    keepChanged(keeper, "unscheduled", this.unscheduled, this.compiled);
    keeper.arrays({ manual: this.manual });
  }

  /** A channel's [min, max] at the step in view, in a reused array. The plan holds a manual input still. */
  private boundsAhead(channel: number): Float64Array {
    const { pair, pinned, min } = this;
    const isPinned = channel < pinned.length && !Number.isNaN(pinned[channel]);
    pair[0] = isPinned ? pinned[channel] : this.schedule.ahead[channel];
    pair[1] = isPinned ? pinned[channel] : this.schedule.ahead[min.length + channel];
    return pair;
  }
}
