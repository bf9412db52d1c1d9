// The report of a run: what the plant did, what the controller asked of it, and what the solver needed.
import type { ModelDescription } from "../../src/controller/description.js";
import type { TraceRow } from "../../src/plant/trace.js";
import { formatDuration, timeUnitOf } from "./format.js";
import { renderPage } from "./page.js";
import { SignalChart } from "./signal-chart.js";
import { signalsOf, type Signals, type Steering } from "./signals.js";
import { SolverRecord } from "./solver-record.js";
import { Stretches } from "./stretches.js";
import { MOST_POINTS } from "./thinned.js";
import type { Fact, Page, Section } from "./types.js";

/** The points of all charts together, and the least that one chart keeps. */
const [ALL_POINTS, FEWEST_POINTS] = [400_000, 400];
const PARTS = ["state", "output", "input"] as const;

/** Takes a run of any length, a row at a time, in bounded memory. Its figures count every sample. */
export class ReportCollector {
  private readonly groups: Record<keyof Signals, SignalChart[]>;
  private readonly charts: SignalChart[];
  private readonly solver = new SolverRecord();
  private readonly failures: Stretches;
  private readonly sensors: Stretches;
  private readonly steering: Steering = { state: false, output: false, input: false };
  private readonly counts = { samples: 0, failed: 0, missing: 0, doubted: 0, lost: 0 };
  private knowsState = false;
  private last = { step: NaN, time: -Infinity };
  private restarts = 0;
  private readonly timeUnit: ReturnType<typeof timeUnitOf>;

  constructor(private readonly model: ModelDescription) {
    const signals = signalsOf(model);
    const share = Math.floor(ALL_POINTS / Object.values(signals).flat().length);
    const capacity = Math.min(MOST_POINTS, Math.max(FEWEST_POINTS, share));
    const groups = Object.entries(signals).map(([key, group]) => [
      key,
      group.map((one) => new SignalChart(one, capacity)),
    ]);
    this.groups = Object.fromEntries(groups) as typeof this.groups;
    this.charts = Object.values(this.groups).flat();
    this.timeUnit = timeUnitOf(model.sampleTime);
    this.failures = new Stretches(model.sampleTime / this.timeUnit.seconds);
    this.sensors = new Stretches(model.sampleTime / this.timeUnit.seconds);
  }

  add(row: TraceRow): void {
    const { model, last, counts } = this;
    // A device that restarts counts from zero again; the chart's time runs on.
    if (row.time + this.restarts <= last.time) this.restarts = last.time + model.sampleTime - row.time;
    const { step, status, sensorFaults = [], lost } = row;
    const time = (row.time + this.restarts) / this.timeUnit.seconds;
    if (step > last.step + 1) {
      this.failures.add("missing", (last.time + model.sampleTime) / this.timeUnit.seconds, last.step + 1, step - 1);
      counts.missing += step - last.step - 1;
    }
    if (status !== "solved") this.failures.add(lost ? "estimate lost" : status, time, step);
    for (const { sensor, fault } of sensorFaults) this.sensors.add(`${sensor}: ${fault}`, time, step);
    counts.samples++;
    counts.failed += Number(status !== "solved");
    counts.doubted += Number(sensorFaults.length > 0);
    counts.lost += Number(lost ?? false);
    for (const part of PARTS) {
      this.steering[part] ||= row.reference[part].some((value, i) => value !== model.operatingPoint[part][i]);
    }
    this.knowsState ||= row.state !== undefined;
    for (const chart of this.charts) chart.add(time, row);
    this.solver.add(time, row);
    this.last = { step, time: row.time + this.restarts };
  }

  /** One self-contained HTML page. */
  html(): string {
    return renderPage(this.page());
  }

  page(): Page {
    const { model, groups, failures, sensors } = this;
    const title = model.name || "Run";
    if (this.counts.samples === 0) return { title, text: "The run has no samples.", sections: [] };
    const time = `time (${this.timeUnit.name})`;
    const drawn = (name: string, group: SignalChart[]): Section[] =>
      group.length ? [{ title: name, charts: group.flatMap((chart) => chart.chart(time, this.steering) ?? []) }] : [];
    const listed = (name: string, heading: string, text: string, stretches: Stretches): Section[] => {
      const table = { columns: ["steps", `from ${time}`, heading], rows: stretches.rows() };
      return stretches.count ? [{ title: name, text: text + stretches.unlisted, table }] : [];
    };
    const states = drawn(
      model.measures === "output" && !this.knowsState ? "Estimated states" : "States",
      groups.states,
    );
    const sections = [
      ...listed("Failed samples", "status", "They are shaded red on every chart.", failures),
      ...listed("Sensors", "fault", "What the controller found wrong with its readings.", sensors),
      ...(groups.outputs.length ? drawn("Outputs", groups.outputs) : states),
      ...drawn("Inputs", groups.inputs),
      ...drawn("Prices", groups.prices),
      ...drawn("Constraints", groups.constraints),
      ...drawn("Measured disturbances", groups.disturbances),
      { title: "Solver", charts: this.solver.charts(time) },
      ...(groups.outputs.length ? states : []),
    ];
    const isThinned = this.charts.some(({ points }) => points.isThinned);
    const text = model.description + (isThinned ? " This long run is thinned for drawing; its peaks are kept." : "");
    return { title, text, facts: this.facts(), sections, timeline: { bands: failures.bands } };
  }

  private facts(): Fact[] {
    const { samples, failed, missing, doubted, lost } = this.counts;
    const broken = [...new Set(this.charts.filter(({ excess }) => excess).map(({ signal }) => signal.signal.name))];
    const sensors = {
      label: "Sensors",
      value: `${doubted} samples`,
      detail: `with a fault; estimate lost in ${lost}`,
      alarming: true,
    };
    return [
      { label: "Samples", value: String(samples), detail: `every ${formatDuration(this.model.sampleTime)}` },
      {
        label: "Solved",
        value: failed ? String(samples - failed) : "all",
        detail: `${failed} failed${missing ? `, ${missing} missing` : ""}`,
        alarming: failed > 0,
      },
      ...(doubted + lost > 0 ? [sensors] : []),
      {
        label: "Limits",
        value: broken.length ? `${broken.length} exceeded` : "all kept",
        detail: broken.slice(0, 4).join(", ") + (broken.length > 4 ? ", …" : ""),
        alarming: broken.length > 0,
      },
      ...this.solver.facts(this.model.sampleTime),
    ];
  }
}
