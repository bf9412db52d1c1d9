// The figures of a live run, in words.
import { counted } from "../../offline/model/wording.js";
import type { DeviceSummary, LoopSummary } from "../../src/loop/index.js";
import { formatMicroseconds, formatNumber, printable, table } from "../terminal/text.js";

export type LiveFigures = LoopSummary | DeviceSummary;

function tally(counts: Partial<Record<string, number>>): string {
  const parts = Object.entries(counts).flatMap(([what, count]) => (count ? [`${count} ${what}`] : []));
  return parts.join(", ") || "none";
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function statusLine(rigs: LiveFigures[], hertz: number): string {
  const p99 = Math.max(...rigs.map(({ latencyMicroseconds }) => latencyMicroseconds.p99));
  const running = rigs.filter(({ ended }) => !ended).length;
  return [
    ...(rigs.length > 1 ? [`${running} of ${rigs.length} rigs`] : []),
    counted(sum(rigs.map(({ samples }) => samples)), "sample"),
    `${formatNumber(hertz, 3)} Hz`,
    `latency p99 ${formatMicroseconds(p99)}`,
    `${sum(rigs.map(({ missedDeadlines }) => missedDeadlines))} missed`,
    `${sum(rigs.flatMap(({ dropped }) => Object.values(dropped)))} dropped`,
  ].join(" | ");
}

function latency({ latencyMicroseconds: { median, p99, max } }: LiveFigures): string {
  return `median ${formatMicroseconds(median)}, p99 ${formatMicroseconds(p99)}, worst ${formatMicroseconds(max)}`;
}

export function viewFigures(title: string, figures: LiveFigures): string {
  const { samples, seconds, ended, link, missedDeadlines: missed, reconnections } = figures;
  const rows =
    "statuses" in figures
      ? [
          ["statuses", tally(figures.statuses)],
          ["latency", latency(figures)],
          ["missed", String(missed)],
          ["events", tally({ repeated: figures.repeats, restarted: figures.restarts, reconnected: reconnections })],
        ]
      : [
          ["round trip", latency(figures)],
          [
            "missed",
            missed ? `${missed}: ${figures.onPlan} on the plan, ${figures.onSafeInput} on the safe input` : "0",
          ],
          ["events", tally({ "ticked late": figures.overruns, reconnected: reconnections })],
        ];
  const heading = `${title} on ${link}: ${ended} after ${counted(samples, "sample")} in ${formatNumber(seconds, 3)} s`;
  return [printable(heading), ...table([...rows, ["dropped", tally(figures.dropped)]])].join("\n");
}

/** Why the controller's run counts as failed. A reading that the estimator bridged is no failure. */
export function loopFailures({ cause, statuses, samples, logFailure }: LoopSummary): (string | undefined)[] {
  const unsolved = samples - (statuses.solved ?? 0) - (statuses["bad-measurement"] ?? 0);
  return [cause, unsolved > 0 ? `${unsolved} of ${counted(samples, "sample")} not solved` : undefined, logFailure];
}

export function deviceFailures({ cause, diverged, onSafeInput }: DeviceSummary): (string | undefined)[] {
  const fell = cause && onSafeInput > 0 ? "the plant fell to its safe input" : undefined;
  return [cause, fell, diverged ? "the plant diverged" : undefined];
}
