// A signal against time that is drawn again and again, with the axes, lines and tips of the reports.
import type UPlot from "uplot";
import type { PanelTitle } from "../panels.js";
import { axisOptions, drawBands, seriesOptions, showValues, themeColour, verticalRange } from "../report/browser.js";
import type { Band, Chart, Series } from "../report/types.js";
import { el, withAttributes } from "./dom.js";

declare const uPlot: typeof UPlot;

/** One that is out of sight is drawn this much later, so that those in sight are quick. */
const UNSEEN_MILLISECONDS = 800;

export interface Line extends Omit<Series, "values"> {
  width?: number;
  opacity?: number;
  /** It does not widen the axis. */
  isAside?: boolean;
}

export const SET_POINT: Line = { label: "set point", colour: "reference", dashed: true, shape: "steps" };
export const LIMIT_LINES = ["min", "max"].map((label): Line => {
  return { label, colour: "limit", dashed: true, shape: "steps", isAside: true };
});

/** Whether it keeps its value between samples, as an input does. */
export const isHeld = ({ kind }: PanelTitle): boolean => !["output", "state", "constraint"].includes(kind);

export function ownLine(label: string, held: boolean): Line {
  return { label, colour: held ? 2 : 0, shape: held ? "steps" : "line" };
}

export interface Picture {
  /** The times, and then a column for each line. */
  data: UPlot.AlignedData;
  from: number;
  to: number;
  timeLabel: string;
  /** The axis takes these in if they are near the data. */
  limits: number[];
  /** The least that the axis spans, so that rounding error is not magnified. */
  leastSpan: number;
  bands: Band[];
  /** What lies beyond it is shaded. */
  now?: number;
}

export class Plot {
  readonly element: HTMLElement;
  private readonly tip = el("div.tip");
  private plot?: UPlot;
  private picture?: Picture;
  private pending?: () => Picture;
  private timer?: number;
  private isSeen = true;

  constructor(
    description: string,
    private readonly lines: Line[],
  ) {
    this.element = withAttributes(el("div.plot"), { role: "img", "aria-label": description });
    new IntersectionObserver((entries) => {
      this.isSeen = entries.at(-1)!.isIntersecting;
      if (this.isSeen) this.draw();
    }).observe(this.element);
    new ResizeObserver(() => requestAnimationFrame(() => this.plot?.setSize(this.size))).observe(this.element);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.plot?.redraw());
  }

  show(picture: () => Picture): void {
    this.pending = picture;
    if (this.isSeen) this.draw();
    else this.timer ??= window.setTimeout(() => this.draw(), UNSEEN_MILLISECONDS);
  }

  private get size(): { width: number; height: number } {
    return { width: this.element.clientWidth, height: this.element.clientHeight };
  }

  private draw(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (!this.pending) return;
    [this.picture, this.pending] = [this.pending(), undefined];
    if (this.plot) return this.plot.setData(this.picture.data);
    this.plot = new uPlot(this.options(), this.picture.data, this.element);
    this.plot.over.append(this.tip);
  }

  private chart(series: Series[]): Chart {
    const { data, timeLabel } = this.picture!;
    return { title: "", x: { label: timeLabel, values: data[0] as number[] }, y: { label: "" }, series };
  }

  private range(low: number | null, high: number | null): UPlot.Range.MinMax {
    const { limits, leastSpan } = this.picture!;
    const levels = limits.map((values): Series => ({ label: "", values, colour: "limit" }));
    const more = Math.max(0, leastSpan - ((high ?? 0) - (low ?? 0))) / 2;
    return verticalRange(this.chart(levels), (low ?? 0) - more, (high ?? 0) + more);
  }

  private shade(plot: UPlot): void {
    const { now, bands } = this.picture!;
    const { ctx, bbox } = plot;
    drawBands(plot, bands);
    if (now === undefined) return;
    const left = Math.max(bbox.left, plot.valToPos(now, "x", true));
    ctx.save();
    ctx.fillStyle = themeColour("ahead");
    ctx.fillRect(left, bbox.top, bbox.left + bbox.width - left, bbox.height);
    ctx.restore();
  }

  private options(): UPlot.Options {
    const series = this.lines.map((line) => ({ ...line, values: [] }));
    const styled = series.map((line): UPlot.Series => {
      const options = seriesOptions(line);
      const dots = { points: { ...options.points, size: 3 } };
      return { ...options, ...dots, auto: !line.isAside, width: line.width ?? options.width, alpha: line.opacity };
    });
    const axis = (vertical: boolean): UPlot.Axis => ({ ...axisOptions({ label: "" }, vertical), label: undefined });
    return {
      ...this.size,
      padding: [6, 14, 0, 0],
      scales: {
        x: { time: false, range: () => [this.picture!.from, this.picture!.to] },
        y: { range: (_, low, high) => this.range(low, high) },
      },
      axes: [axis(false), axis(true)],
      series: [{}, ...styled],
      legend: { show: false },
      cursor: { y: false, drag: { x: false }, points: { show: false }, sync: { key: "time", setSeries: false } },
      hooks: {
        drawClear: [(plot) => this.shade(plot)],
        setCursor: [(plot) => showValues(plot, this.chart(series), this.picture!.bands, this.tip)],
      },
    };
  }
}

export function joined(tables: UPlot.AlignedData[]): UPlot.AlignedData {
  return uPlot.join(tables);
}

/** The key to a page's plots. */
export function legend(lines: Line[]): HTMLElement {
  const entries = lines.map(({ label, colour, dashed, shape, opacity = 1, width = 2 }) => {
    const mark = el("i");
    const style = shape === "dots" ? "dotted" : dashed ? "dashed" : "solid";
    mark.style.borderTop = `${width}px ${style} var(--${typeof colour === "number" ? `series-${colour}` : colour})`;
    mark.style.opacity = String(opacity);
    return el("span", mark, label);
  });
  return el("div.legend", ...entries);
}
