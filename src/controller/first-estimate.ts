import type { DoubtTables } from "./compiled.js";
import { HANDOVER_ROUNDING, ROUGH_START_DOUBT, SIGNIFICANT } from "./constants.js";
import type { Drives, Filter } from "./filter.js";
import { clear, copy, LinearMap } from "./linear.js";
import type { Sensors } from "./sensors.js";

/** Where a filter on the outputs begins: with the plant taken to be at rest. */
export class FirstEstimate {
  private readonly map: LinearMap;
  /** [y; u; d; 1], and the [state; offsets] at rest that it gives. */
  private readonly known: Float64Array;
  private readonly resting: Float64Array;
  private readonly steadyVariances: Float64Array;

  constructor(
    start: number[][],
    doubt: DoubtTables | undefined,
    private readonly filter: Filter,
    private readonly sensors: Sensors,
  ) {
    this.map = new LinearMap(start);
    this.known = new Float64Array(this.map.columns).fill(1);
    this.resting = new Float64Array(this.map.rows);
    this.steadyVariances = Float64Array.from(doubt?.steadyVariances ?? []);
  }

  /** From the first readings. A missing one counts as what was expected, and leaves a wide doubt for others to mend. */
  fromReadings(drives: Drives): void {
    const { filter, known } = this;
    const { last, taken, takenCount } = this.sensors;
    for (let i = 0; i < taken.length; i++) known[i] = taken[i] ? last[i] : filter.expected[i];
    this.findRest(drives);
    copy(filter.estimate, this.resting);
    const { covariance } = filter;
    if (takenCount < taken.length) filter.unsettle();
    if (!covariance || covariance.isSettled) return;
    if (!covariance.isCapped) covariance.widen(ROUGH_START_DOUBT);
    filter.expect(last, drives);
    filter.correct(last, taken);
  }

  /** A state that was handed over with its input comes without offsets. If some would hold it at rest, it takes those. */
  inferOffsets(drives: Drives): void {
    const { filter, known, resting, steadyVariances } = this;
    const { last, taken } = this.sensors;
    const { state, surprises, estimate } = filter;
    const allowed = SIGNIFICANT * SIGNIFICANT;
    for (let i = 0; i < taken.length; i++) {
      const isOffset = taken[i] && surprises[i] * surprises[i] > allowed * steadyVariances[i];
      known[i] = isOffset ? last[i] : filter.expected[i];
    }
    this.findRest(drives);
    for (let i = 0; i < state.length; i++) {
      const miss = resting[i] - state[i];
      if (miss * miss > allowed * steadyVariances[taken.length + i] + HANDOVER_ROUNDING * state[i] * state[i]) return;
    }
    for (let i = state.length; i < estimate.length; i++) estimate[i] = resting[i];
    filter.expect(last, drives);
  }

  private findRest({ acting, disturbance }: Drives): void {
    const { known, resting } = this;
    copy(known, acting, this.sensors.last.length);
    copy(known, disturbance, this.sensors.last.length + acting.length);
    clear(resting);
    this.map.addTo(resting, known);
  }
}
