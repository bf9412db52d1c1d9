// What the live page needs of one rig, gathered on the loop's thread. It does the same work however many pages are open.
import type { CompiledController } from "../../src/controller/compiled.js";
import { InputError } from "../../src/errors.js";
import type { Change } from "../../src/links/change.js";
import type { ControlLoop, LoopSummary } from "../../src/loop/index.js";
import type { TraceRow } from "../../src/plant/trace.js";
import { cellsOf, panelsOf, steeringOf, type Panel, type Weighs } from "../panels.js";
import { aheadOf } from "./ahead.js";
import { fieldsOf, weighsOf, type Field } from "./fields.js";
import type { Ahead, FieldChange, Layout, News, Notice, Row } from "./messages.js";

/** What is kept for a server that has stopped asking. */
const [MOST_CELLS, MOST_NOTICES] = [200_000, 100];
const NOTICE_CHARACTERS = 400;
/** Predictions are made at most this often, and take at most this share of the time. */
const [PREDICTION_MILLISECONDS, PREDICTION_SHARE] = [40, 0.02];

export class Feed {
  private readonly panels: Panel[];
  private readonly fields: Field[];
  private readonly weighs: Weighs;
  private rows: Row[] = [];
  private notices: Notice[] = [];
  private noticeCount = 0;
  /** While a change from the page is being taken: what was set, which reads better than the whole message. */
  private typed?: string;
  private ahead?: Ahead;
  private rowsUpToPrediction = 0;
  private nextPrediction = 0;
  private failure?: Error;
  private last?: { row: Row; time: number; status: string; at: number };
  /** A device that restarts counts from zero again, while the page's time runs on. */
  private timeShift = 0;

  constructor(
    private readonly compiled: CompiledController,
    readonly loop: ControlLoop,
    private readonly alarmsOf: (summary: LoopSummary) => string[],
  ) {
    this.panels = panelsOf(compiled.model);
    this.fields = fieldsOf(compiled, loop.controller, this.panels);
    this.weighs = weighsOf(compiled, loop.controller);
  }

  get layout(): Layout {
    const { name, sampleTime, horizon, measures, inputs, ...signals } = this.compiled.model;
    return {
      ...{ name, sampleTime, horizon, measures },
      sensorCount: signals[`${measures}s`].length,
      safeInput: inputs.map(({ safe }) => safe),
      panels: this.panels.map((panel) => ({ kind: panel.kind, name: panel.name, unit: panel.unit })),
      fields: this.fields.map(({ title }) => title),
    };
  }

  /** Call once the sample's command has left. A fault in here must not end the run, so `takeNews` throws it. */
  sample(sample: TraceRow): void {
    try {
      this.record(sample);
    } catch (error) {
      this.failure = error as Error;
    }
  }

  notice(text: string, isChange = false): void {
    const short = text.length > NOTICE_CHARACTERS ? `${text.slice(0, NOTICE_CHARACTERS)}…` : text;
    this.notices.push({ id: ++this.noticeCount, at: Date.now(), text: short, isChange });
    if (this.notices.length > MOST_NOTICES) this.notices.shift();
  }

  /** A change has been taken, whichever way it came. */
  changed(change: Change): void {
    const [[kind, message]] = Object.entries(change);
    const spelt = (): string =>
      JSON.stringify(message)
        .replace(/"|^\{|\}$/g, "")
        .replace(/[:,]/g, "$& ");
    this.notice(this.typed ?? (message === true ? kind : `${kind} ${spelt()}`), true);
  }

  /** Returns the number of samples that came before the change. */
  change({ field, value }: FieldChange): number {
    const { ended, samples } = this.loop.summary();
    if (ended) throw new InputError("the run has ended");
    if (!this.fields[field]) throw new InputError("there is no such setting");
    const { title, change } = this.fields[field];
    this.typed = `${title.name} = ${value === true ? "hold" : (value ?? (title.role === "manual" ? "auto" : "none"))}`;
    try {
      this.loop.change(change(value) as Change);
    } finally {
      this.typed = undefined;
    }
    return samples;
  }

  takeNews(): News {
    const { notices, ahead, last, failure } = this;
    if (failure) throw failure;
    const summary = this.loop.summary();
    // Rows that are newer than the prediction wait a turn, or on a fast plant they would overtake all of it.
    const rows = this.rows.splice(0, ahead && !summary.ended ? this.rowsUpToPrediction : Infinity);
    [this.notices, this.ahead] = [[], undefined];
    return {
      ...{ rows, notices, ahead, summary, last: last?.row, status: last?.status },
      alarms: this.alarmsOf(summary),
      silentSeconds: last ? (performance.now() - last.at) / 1000 : 0,
      values: this.fields.map(({ read }) => read()),
    };
  }

  private record(sample: TraceRow): void {
    const { compiled, panels, last } = this;
    if (last && sample.time + this.timeShift <= last.time) {
      this.timeShift = last.time + compiled.model.sampleTime - sample.time;
    }
    const [time, at] = [sample.time + this.timeShift, performance.now()];
    const row = [time, Number(sample.status !== "solved")];
    const steerings = panels.map((panel) => steeringOf(panel, compiled, this.weighs));
    panels.forEach((panel, place) => row.push(...cellsOf(panel, steerings[place], sample)));
    if (this.rows.length * row.length < MOST_CELLS) this.rows.push(row);
    this.last = { row, time, at, status: sample.lost ? "estimate lost" : sample.status };
    if (at < this.nextPrediction) return;
    this.ahead = aheadOf(this.loop.controller, panels, steerings, time);
    this.rowsUpToPrediction = this.rows.length;
    this.nextPrediction = at + Math.max(PREDICTION_MILLISECONDS, (performance.now() - at) / PREDICTION_SHARE);
  }
}
