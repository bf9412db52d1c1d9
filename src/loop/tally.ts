import type { Controller } from "../controller/controller.js";
import type { ModelDescription } from "../controller/description.js";
import type { Status } from "../controller/types.js";
import type { Waiting } from "./intake.js";
import { Latencies, type LatencySummary } from "./latency.js";
import type { Answer } from "./session.js";
import { ActingWatch } from "./watches/acting.js";
import { RateWatch, type WrongRate } from "./watches/rate.js";
import { ResponseWatch } from "./watches/response.js";
import { SensorWatch, type SensorSummary } from "./watches/sensors.js";

export interface LoopCounts extends Partial<SensorSummary> {
  samples: number;
  statuses: Partial<Record<Status, number>>;
  /** Samples that were never answered, or not within the sample time. */
  missedDeadlines: number;
  repeats: number;
  restarts: number;
  /** From a measurement's arrival to handing its command to the link. */
  latencyMicroseconds: LatencySummary;
  /** Samples with the device or an input in manual, and those of them that were not solved, which is no failure. */
  manual?: { samples: number; unsolved: number };
  /** Why the commands do not act, if that is so now. */
  notActing?: string;
  /** What showed that many commands did not act, though some did. */
  partlyActing?: string;
  /** With a device that does not report its input: the reading that has yet to answer the commands. */
  noResponse?: string;
  /** The samples that commands take to act, if that has differed from the model's delay. */
  observedDelay?: number;
  /** The device's rate, if it has differed from the model's. */
  wrongRate?: WrongRate;
}

interface TallyOptions {
  /** The device waits for each command, so it has no rate. */
  lockstep?: boolean;
  notice(text: string): void;
  advice(): string | undefined;
}

/** Counts what a control loop has answered, and gives notice of whatever is not as the model says. */
export class Tally {
  samples = 0;
  repeats = 0;
  private restarts = 0;
  private missedDeadlines = 0;
  private manual: LoopCounts["manual"];
  private isDeviceManual = false;
  private readonly statuses: LoopCounts["statuses"] = {};
  private readonly latencies = new Latencies();
  private readonly model: ModelDescription;
  readonly acting: ActingWatch;
  private readonly response: ResponseWatch;
  private readonly sensors: SensorWatch;
  private readonly rate?: RateWatch;
  private readonly notice: (text: string) => void;

  constructor(controller: Controller, { lockstep, notice, advice }: TallyOptions) {
    const model = (this.model = controller.model);
    this.notice = notice;
    this.response = new ResponseWatch(controller, notice, advice);
    this.acting = new ActingWatch(model, notice, advice);
    this.sensors = new SensorWatch(notice);
    if (!lockstep) this.rate = new RateWatch(model.sampleTime, notice);
  }

  /** `isSent` is false on a standby. */
  add({ measurement, starting, arrived }: Waiting, answer: Answer, isSent: boolean): void {
    const milliseconds = performance.now() - arrived;
    const { seq, manual = false } = measurement;
    const { status, skipped } = answer;
    if (starting && this.samples > 0) {
      this.restarts++;
      this.notice(`the device restarted, at sample ${seq}`);
    }
    if (manual !== this.isDeviceManual) this.notice(`sample ${seq}: the device is ${manual ? "in" : "out of"} manual`);
    this.isDeviceManual = manual;
    this.sensors.add(seq, answer.sensorFaults, answer.lost);
    const isExplained = status === "bad-measurement" && answer.sensorFaults;
    if (status !== "solved" && !isExplained && !this.statuses[status]) this.notice(`sample ${seq}: ${status}`);
    this.statuses[status] = (this.statuses[status] ?? 0) + 1;
    this.samples++;
    if (manual || answer.isManual) {
      this.manual ??= { samples: 0, unsolved: 0 };
      this.manual.samples++;
      if (status !== "solved" && status !== "bad-measurement") this.manual.unsolved++;
    }
    this.missedDeadlines += skipped + (milliseconds > 1000 * this.model.sampleTime ? 1 : 0);
    this.latencies.record(milliseconds);

    if (starting) this.rate?.restart(seq, arrived);
    else this.rate?.add(seq, arrived);
    if (starting) this.acting.forget();
    if (manual || !isSent) this.acting.excuse();
    else this.acting.add(measurement, answer.plan);
    if (starting || manual || !isSent) this.response.forget();
    if (!manual && isSent) this.response.add(measurement, answer.plan[0]);
  }

  /** The last command has been sent again. */
  answeredAgain({ measurement, arrived }: Waiting): void {
    // A device that holds still until its first command has not started its clock.
    if (this.samples === 1) this.rate?.restart(measurement.seq, arrived);
    if (!measurement.manual) this.acting.repeated(measurement.seq);
  }

  counts(): LoopCounts {
    const { samples, missedDeadlines, repeats, restarts, manual } = this;
    return {
      ...{ samples, statuses: { ...this.statuses }, missedDeadlines, repeats, restarts },
      latencyMicroseconds: this.latencies.summary(),
      ...this.sensors.summary(),
      manual: manual && { ...manual },
      notActing: this.acting.failure,
      partlyActing: this.acting.patchy,
      noResponse: this.response.doubt,
      observedDelay: this.acting.observedDelay,
      wrongRate: this.rate?.wrong,
    };
  }
}
