// How a rig is doing, in words and figures.
import type { Layout, RigState } from "../../live/messages.js";
import { el, Fact, type Tone } from "../dom.js";
import { duration } from "../numbers.js";
import type { Card } from "./card.js";

/** A device is silent after this many sample times without one, and at least a second. */
const SILENT_SAMPLES = 3;

const sum = (counts: Partial<Record<string, number>>): number =>
  Object.values(counts).reduce((total: number, count) => total + (count ?? 0), 0);

const isSilent = ({ silentSeconds }: RigState, { sampleTime }: Layout): boolean =>
  silentSeconds > Math.max(1, SILENT_SAMPLES * sampleTime);

/** In a word or two. */
export function conditionOf(state: RigState, layout: Layout): [string, Tone] {
  const { summary, alarms, status } = state;
  if (summary.ended) return summary.ended === "lost" ? ["link lost", "bad"] : [summary.ended, "plain"];
  if (summary.samples === 0) return ["waiting for the device", "warn"];
  if (isSilent(state, layout)) return ["device silent", "bad"];
  if (summary.standby?.active === false) return ["standing by", "warn"];
  if (summary.notActing) return ["commands do not act", "bad"];
  if (status !== "solved") return [status!.replaceAll("-", " "), "bad"];
  return alarms.length > 0 ? [alarms[0], "warn"] : ["running", "good"];
}

/** What is wrong, at length, or nothing. */
export function troubleOf(state: RigState, layout: Layout): string {
  const { ended, cause, notActing, logFailure, wrongRate } = state.summary;
  if (ended) return ended === "lost" ? `The run has ended: ${cause ?? "the link was lost"}.` : "";
  const troubles = [
    isSilent(state, layout) && `Nothing has come from the device for ${duration(Math.floor(state.silentSeconds))}.`,
    notActing && `The commands do not act: ${notActing}.`,
    state.status === "estimate lost" && "The readings cannot vouch for the estimate, so the input is going safe.",
    state.status === "infeasible" && "The hard limits cannot all be met. The input breaks them as little as it can.",
    wrongRate && "The device's rate has differed from the model's sampleTime: see the notices.",
    logFailure && `The log is incomplete: ${logFailure}.`,
  ];
  return troubles.filter(Boolean).join(" ");
}

export class Health {
  private readonly facts = {
    link: new Fact("Link"),
    deadlines: new Fact("Deadlines"),
    solver: new Fact("Solver"),
    sensors: new Fact("Sensors"),
    limits: new Fact("Limits"),
  };
  readonly element = el("dl.facts", ...Object.values(this.facts).map(({ element }) => element));

  constructor(private readonly layout: Layout) {}

  show(state: RigState, cards: Card[]): void {
    const { link, deadlines, solver, sensors, limits } = this.facts;
    const { samples, statuses, missedDeadlines, latencyMicroseconds, sensorFaults = [], ...summary } = state.summary;
    const dropped = sum(summary.dropped);
    const events = { dropped, reconnected: summary.reconnections, restarted: summary.restarts };
    const mishaps = Object.entries(events).flatMap(([what, count]) => (count ? [`${count} ${what}`] : []));
    const isDown = summary.ended === "lost" || (!summary.ended && isSilent(state, this.layout));
    link.show(
      `${samples} sample${samples === 1 ? "" : "s"}`,
      mishaps.join(", ") || `every ${duration(this.layout.sampleTime)}`,
      isDown ? "bad" : "plain",
    );
    deadlines.show(
      missedDeadlines ? `${missedDeadlines} missed` : "none missed",
      samples ? `99% within ${duration(latencyMicroseconds.p99 / 1e6)}` : "",
      missedDeadlines ? "warn" : "plain",
    );
    const failures = Object.entries(statuses).filter(([status]) => status !== "solved");
    solver.show(
      state.status ?? "–",
      failures.map(([status, count]) => `${count} ${status}`).join(", ") || (samples ? "at every sample" : ""),
      state.status && state.status !== "solved" ? "bad" : "plain",
    );
    const faults = sensorFaults.filter(({ lasts }) => lasts);
    const named = (faults.length > 0 ? faults : sensorFaults).map(({ sensor, fault }) => `${sensor} ${fault}`);
    sensors.show(
      faults.length > 0 ? `${faults.length} faulty` : samples ? "all well" : "–",
      (faults.length === 0 && named.length > 0 ? "earlier: " : "") + named.join(", ") ||
        `${this.layout.sensorCount} measured`,
      faults.length > 0 ? "bad" : "plain",
    );
    const all = cards.flatMap(({ title, bindings }) => bindings.map((binding) => ({ ...binding, of: title.name })));
    const [broken, binding] = (["bad", "warn"] as const).map((tone) => all.filter((one) => one.tone === tone).length);
    limits.show(
      broken ? `${broken} exceeded` : binding ? `${binding} binding` : "none binding",
      all.map(({ of, text }) => `${of} ${text}`).join(", "),
      broken ? "bad" : binding ? "warn" : "plain",
    );
  }
}
