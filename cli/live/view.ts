// The figures of a live run, in words.
import { counted } from "../../offline/model/wording.js";
import type { DeviceSummary, LoopSummary } from "../../src/loop/index.js";
import { describeDelay } from "../../src/loop/watches/acting.js";
import { describeRate } from "../../src/loop/watches/rate.js";
import { formatMicroseconds, formatNumber, printable, table } from "../terminal/text.js";
import { presentFaults, sensorFailure, sensorRows } from "./sensors-view.js";

export type LiveFigures = LoopSummary | DeviceSummary;

function tally(counts: Partial<Record<string, number>>): string {
  const parts = Object.entries(counts).flatMap(([what, count]) => (count ? [`${count} ${what}`] : []));
  return parts.join(", ") || "none";
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** What is amiss now. It leads the status line, which a narrow terminal cuts short. */
export function alarmsOf(summary: LoopSummary): string[] {
  return [
    ...(summary.notActing ? ["COMMANDS DO NOT ACT"] : []),
    ...(summary.noResponse ? ["no response"] : []),
    ...presentFaults(summary),
    ...(summary.wrongRate ? ["wrong rate"] : []),
    ...(summary.standby?.active === false ? ["standing by"] : []),
  ];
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

/** The rows that only some runs have. */
function remarks(summary: LoopSummary): string[][] {
  const { notActing, partlyActing, noResponse, observedDelay, wrongRate, manual, standby } = summary;
  const rows = [
    ["commands", notActing ? "did not act at the end" : partlyActing],
    ["response", noResponse],
    ["delay", observedDelay === undefined ? undefined : describeDelay(observedDelay)],
    ["rate", wrongRate && describeRate(wrongRate)],
    ["manual", manual && counted(manual.samples, "sample")],
    [
      "standby",
      standby && `followed ${counted(standby.followed, "sample")}, ${counted(standby.takeovers, "takeover")}`,
    ],
  ];
  return [...sensorRows(summary), ...rows.filter((row): row is string[] => row[1] !== undefined)];
}

export function viewFigures(title: string, figures: LiveFigures, lastSample?: string): string {
  const { samples, seconds, ended, link, missedDeadlines: missed, reconnections } = figures;
  const rows =
    "statuses" in figures
      ? [
          ["statuses", tally(figures.statuses)],
          ["latency", latency(figures)],
          ["missed", String(missed)],
          ["events", tally({ repeated: figures.repeats, restarted: figures.restarts, reconnected: reconnections })],
          ...remarks(figures),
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
  const last = lastSample ? [["last sample", printable(lastSample)]] : [];
  return [printable(heading), ...table([...last, ...rows, ["dropped", tally(figures.dropped)]])].join("\n");
}

/** Why the controller's run counts as failed. A reading that was bridged is no failure, nor is a sample in manual. */
export function loopFailures(summary: LoopSummary): (string | undefined)[] {
  const { cause, statuses, samples, manual, notActing, logFailure } = summary;
  const count = samples - (statuses.solved ?? 0) - (statuses["bad-measurement"] ?? 0) - (manual?.unsolved ?? 0);
  const unsolved = count > 0 ? `${count} of ${counted(samples, "sample")} not solved` : undefined;
  return [cause, notActing, sensorFailure(summary), unsolved, logFailure];
}

export function deviceFailures({ cause, diverged, onSafeInput }: DeviceSummary): (string | undefined)[] {
  const fell = cause && onSafeInput > 0 ? "the plant fell to its safe input" : undefined;
  return [cause, fell, diverged ? "the plant diverged" : undefined];
}
