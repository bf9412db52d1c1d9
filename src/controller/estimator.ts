import type { CompiledContent, EstimatorTables } from "./compiled.js";
import type { Dynamics } from "./dynamics.js";
import { Filter, type Drives } from "./filter.js";
import { FirstEstimate } from "./first-estimate.js";
import { allFinite, clear, copy } from "./linear.js";
import type { Keeper } from "./saved.js";
import { sensorTablesOf } from "./sensor-tables.js";
import { Sensors } from "./sensors.js";
import { Watch } from "./watch.js";

/** From readings, some of them missing or false, to the state and the offsets. */
export class Estimator {
  readonly filter: Filter;
  readonly sensors: Sensors;
  readonly watch: Watch;
  /** False until there have been readings or a guess to start from. */
  hasStarted = false;
  /** Whether some mode has been unseen for too long, although some sensors live. */
  private hasUnseenDoubt = false;
  /** The guess came with its input, and the first sample is still to come. */
  private isHandedOver = false;
  /**
   * A second filter, which runs only while a sensor with `stuckAfter` repeats itself, and ignores those readings. If they
   * prove stuck it takes over, and so they leave no trace in the estimate.
   */
  private readonly sceptic: Filter | null;
  private isSceptical = false;
  /** Null where the state is measured. */
  private readonly firstEstimate: FirstEstimate | null;
  private readonly restingState: Float64Array;

  constructor(compiled: CompiledContent, tables: EstimatorTables, dynamics: Dynamics) {
    const { horizon, operatingPoint } = compiled.model;
    const sensorTables = sensorTablesOf(compiled, tables);
    this.filter = new Filter(tables, dynamics);
    this.sceptic = sensorTables.stuckAfter.some((samples) => samples > 0) ? new Filter(tables, dynamics) : null;
    this.sensors = new Sensors(sensorTables, horizon);
    this.watch = new Watch(sensorTables, this.sensors, dynamics.measuresState, this.filter.offsets.length > 0);
    this.firstEstimate =
      tables.kalman && new FirstEstimate(tables.kalman.start, tables.doubt, this.filter, this.sensors);
    this.restingState = Float64Array.from(operatingPoint.state);
  }

  /** Forgets the estimate, but not what is known of the sensors. */
  restart(guess?: ArrayLike<number>, isWithInput = false): void {
    const { filter } = this;
    filter.state.set(guess ?? this.restingState);
    clear(filter.offsets);
    filter.startCovariance();
    this.hasStarted = guess !== undefined && this.firstEstimate !== null;
    this.isHandedOver = this.hasStarted && isWithInput && filter.offsets.length > 0 && filter.covariance !== null;
    this.isSceptical = this.hasUnseenDoubt = false;
  }

  /** Moves the estimate across the sample that has just ended. */
  predict(drives: Drives): void {
    const { filter } = this;
    this.isHandedOver = false;
    if (!this.hasStarted) return;
    if (this.isSceptical && !this.sceptic?.predict(drives)) this.isSceptical = false;
    // An estimate that nothing is known of any more may have run far away, so the next readings start afresh.
    if (filter.predict(drives) && !(filter.covariance?.isCapped && this.isLost())) return;
    copy(filter.state, this.restingState);
    clear(filter.offsets);
    this.hasStarted = this.isSceptical = false;
  }

  /** A sample has no measurement at all. */
  miss(): void {
    if (this.hasStarted) this.filter.unsettle();
    if (this.isSceptical) this.sceptic?.unsettle();
  }

  correct(measurement: ArrayLike<number>, drives: Drives): void {
    const { filter, sensors } = this;
    sensors.screen(measurement);
    filter.expect(sensors.last, drives);
    if (!this.hasStarted) return this.start(drives);
    if (this.isHandedOver && !filter.isRetuned()) this.firstEstimate?.inferOffsets(drives);
    this.watch.weigh(filter);
    if (this.sceptic) this.challenge(this.sceptic, drives);
    const { covariance } = filter;
    const dead = sensors.countDead();
    const isPartlyBlind = dead > 0 && dead < sensors.dead.length && this.firstEstimate !== null;
    this.hasUnseenDoubt = isPartlyBlind && covariance?.isSettled === false && covariance.hasUnseenDoubt(sensors.dead);
    filter.correct(sensors.last, sensors.taken);
  }

  /** Whether the readings can no longer vouch for the estimate. A measured state has no sensor but its own. */
  isLost(): boolean {
    const dead = this.sensors.countDead();
    if (!this.firstEstimate) return dead > 0;
    const isUndetectable = this.filter.isRetuned() && this.filter.covariance?.isCapped === true;
    return dead === this.sensors.dead.length || this.hasUnseenDoubt || isUndetectable;
  }

  keep(keeper: Keeper): void {
    this.filter.keep(keeper.within("filter"));
    this.sensors.keep(keeper.within("sensors"));
    this.watch.keep(keeper.within("sensors"));
    this.hasStarted = keeper.flag("hasStarted", this.hasStarted);
    this.hasUnseenDoubt = keeper.flag("hasUnseenDoubt", this.hasUnseenDoubt);
    this.isHandedOver = keeper.flag("isHandedOver", this.isHandedOver);
    this.isSceptical = keeper.flag("isSceptical", this.isSceptical) && this.sceptic !== null;
    if (this.isSceptical) this.sceptic?.keep(keeper.within("sceptic"));
  }

  private start(drives: Drives): void {
    const { last, takenCount } = this.sensors;
    if (takenCount === 0 || (!this.firstEstimate && !allFinite(last))) return;
    this.hasStarted = true;
    if (this.sensors.countDead() === 0) this.hasUnseenDoubt = false;
    if (this.firstEstimate) this.firstEstimate.fromReadings(drives);
    else copy(this.filter.state, last);
  }

  private challenge(sceptic: Filter, drives: Drives): void {
    const { filter, sensors, watch } = this;
    const wasSceptical = this.isSceptical;
    this.isSceptical = watch.findSuspects();
    if (!this.isSceptical) return;
    if (!wasSceptical) sceptic.copyFrom(filter);
    sceptic.expect(sensors.last, drives);
    if (watch.findStuck(sceptic)) {
      filter.copyFrom(sceptic);
      filter.expect(sensors.last, drives);
    }
    sceptic.correct(sensors.last, watch.trusted);
  }
}
