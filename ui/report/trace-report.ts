// The report of a run: what the plant did, what the controller asked of it, and what the solver needed.
import type { Trace, TraceRow } from "../../src/plant/trace.js";
import { extremes, MOST_POINTS } from "./compact.js";
import { formatDuration, formatNumber, withUnit } from "./format.js";
import { renderPage } from "./page.js";
import { signalsOf, type Signal, type Signals } from "./signals.js";
import type { Band, Chart, Fact, Page, Section, Series, Values } from "./types.js";

const MOST_LISTED_FAILURES = 20;
/** A signal that passes its limit by less than this share of its range is on the limit. */
const ROUNDING = 1e-6;

interface Failure extends Band {
  firstStep: number;
  lastStep: number;
}

/** A device that restarts counts from zero again; the chart's time runs on. */
function timesOf({ model, rows }: Trace): number[] {
  let [offset, last] = [0, -Infinity];
  return rows.map((row) => {
    if (row.time + offset <= last) offset = last + model.sampleTime - row.time;
    return (last = row.time + offset);
  });
}

/** Unbroken stretches of samples with the same status other than `solved`, and those that never came. */
function failuresOf({ model, rows }: Trace, times: number[]): Failure[] {
  const failures: Failure[] = [];
  rows.forEach(({ status, step }, k) => {
    const [from, firstMissing] = [times[k] - model.sampleTime / 2, rows[k - 1]?.step + 1];
    if (firstMissing < step) {
      const since = times[k - 1] + model.sampleTime / 2;
      failures.push({ from: since, to: from, firstStep: firstMissing, lastStep: step - 1, label: "missing" });
    }
    if (status === "solved") return;
    const end = { to: times[k] + model.sampleTime / 2, lastStep: step };
    if (firstMissing === step && rows[k - 1].status === status) Object.assign(failures[failures.length - 1], end);
    else failures.push({ from, firstStep: step, label: status, ...end });
  });
  return failures;
}

/** How far the signal went beyond its limits, or 0. */
function excess({ values, min, max }: Signal): number {
  const [low, high] = extremes(values).map((i) => values[i] as number);
  const beyond = Math.max(min === null ? 0 : min - low, max === null ? 0 : high - max);
  return beyond > ROUNDING * Math.max(high - low, ROUNDING * Math.abs(high)) ? beyond : 0;
}

function limitNote(signal: Signal): string | undefined {
  const [min, max] = [signal.min, signal.max].map((limit) => (limit === null ? "" : formatNumber(limit, 9)));
  if (!min && !max) return undefined;
  const range = min && max ? `limits ${min} to ${max}` : min ? `lower limit ${min}` : `upper limit ${max}`;
  const broken = excess(signal) ? `, exceeded by ${formatNumber(excess(signal))}` : "";
  return `${signal.soft === null ? "" : "soft "}${range}${broken}`;
}

function signalChart(signal: Signal, x: Chart["x"]): Chart {
  const candidates: (Omit<Series, "values"> & { values?: Values | number | null })[] = [
    { label: "min", values: signal.min, colour: "limit", dashed: true },
    { label: "max", values: signal.max, colour: "limit", dashed: true },
    { label: "reference", values: signal.reference, colour: "reference", dashed: true, shape: "steps" },
    { label: "measured", values: signal.measured, colour: 7, shape: "dots" },
    { label: "estimate", values: signal.estimate, colour: 1 },
    { label: signal.name, values: signal.values, colour: signal.held ? 2 : 0, shape: signal.held ? "steps" : "line" },
  ];
  const series = candidates.filter((candidate): candidate is Series =>
    Array.isArray(candidate.values) ? candidate.values.some((v) => v !== null) : typeof candidate.values === "number",
  );
  return { title: signal.name, note: limitNote(signal), x, y: { label: withUnit(signal.name, signal.unit) }, series };
}

function solverCharts(rows: TraceRow[], x: Chart["x"]): Chart[] {
  const chart = (title: string, note: string, y: Chart["y"], values: Values): Chart => {
    return { title, note, x, y, series: [{ label: y.label, values, colour: 6, shape: "steps" }] };
  };
  const [iterations, times] = [rows.map((row) => row.iterations), rows.map((row) => row.solveMicroseconds)];
  return [
    chart("ADMM iterations", "0: the warm start was right", { label: "iterations", count: true }, iterations),
    chart("Solve time", "log scale", { label: "solve time (µs)", log: true }, times),
  ];
}

function factsOf({ model, rows }: Trace, signals: Signals): Fact[] {
  const failed = rows.filter((row) => row.status !== "solved").length;
  const missing = rows.reduce((sum, row, k) => sum + (k && Math.max(row.step - rows[k - 1].step - 1, 0)), 0);
  const broken = [...new Set(Object.values(signals).flatMap((group) => group.filter(excess).map(({ name }) => name)))];
  const iterations = Float64Array.from(rows, (row) => row.iterations).sort();
  const seconds = Float64Array.from(rows, (row) => row.solveMicroseconds / 1e6).sort();
  const slowest = seconds[rows.length - 1];
  return [
    { label: "Samples", value: String(rows.length), detail: `every ${formatDuration(model.sampleTime)}` },
    {
      label: "Solved",
      value: failed ? String(rows.length - failed) : "all",
      detail: `${failed} failed${missing ? `, ${missing} missing` : ""}`,
      alarming: failed > 0,
    },
    {
      label: "Limits",
      value: broken.length ? `${broken.length} exceeded` : "all kept",
      detail: broken.slice(0, 4).join(", ") + (broken.length > 4 ? ", …" : ""),
      alarming: broken.length > 0,
    },
    {
      label: "Mean iterations",
      value: formatNumber(iterations.reduce((sum, count) => sum + count) / rows.length),
      detail: `worst ${iterations[rows.length - 1]}`,
    },
    {
      label: "Median solve time",
      value: formatDuration(seconds[rows.length >> 1]),
      detail: `worst ${formatDuration(slowest)}`,
      alarming: slowest > model.sampleTime,
    },
  ];
}

function failureSection(failures: Failure[], sampleTime: number): Section {
  const unlisted = failures.length - MOST_LISTED_FAILURES;
  const rows = failures.slice(0, MOST_LISTED_FAILURES).map(({ firstStep, lastStep, from, label }) => {
    const steps = firstStep === lastStep ? `${firstStep}` : `${firstStep} to ${lastStep}`;
    return [steps, formatNumber(from + sampleTime / 2, 9), label];
  });
  const text = `They are shaded red on every chart.${unlisted > 0 ? ` ${unlisted} later stretches are not listed.` : ""}`;
  return { title: "Failed samples", text, table: { columns: ["steps", "from time (s)", "status"], rows } };
}

export function tracePage(trace: Trace): Page {
  const { model, rows } = trace;
  const title = model.name || "Run";
  if (rows.length === 0) return { title, text: "The run has no samples.", sections: [] };
  const x = { label: "time (s)", values: timesOf(trace) };
  const failures = failuresOf(trace, x.values);
  const signals = signalsOf(trace);
  const section = (name: string, group: Signal[]): Section[] =>
    group.length ? [{ title: name, charts: group.map((signal) => signalChart(signal, x)) }] : [];
  const estimated = model.measures === "output" && rows.every((row) => !row.state);
  const states = section(estimated ? "Estimated states" : "States", signals.states);
  const thinned = rows.length > MOST_POINTS ? " This long run is thinned for drawing; its peaks are kept." : "";
  const sections = [
    ...(failures.length ? [failureSection(failures, model.sampleTime)] : []),
    ...(signals.outputs.length ? section("Outputs", signals.outputs) : states),
    ...section("Inputs", signals.inputs),
    ...section("Constraints", signals.constraints),
    ...section("Measured disturbances", signals.disturbances),
    { title: "Solver", charts: solverCharts(rows, x) },
    ...(signals.outputs.length ? states : []),
  ];
  const bands = failures.map(({ from, to, label }) => ({ from, to, label }));
  return { title, text: model.description + thinned, facts: factsOf(trace, signals), sections, timeline: { bands } };
}

/** One self-contained HTML page. */
export function traceReport(trace: Trace): string {
  return renderPage(tracePage(trace));
}
