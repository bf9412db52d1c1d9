// The script of a page. These functions run in the browser from their own source text, so each may use only the
// others and the browser's globals, never an import, and must be listed in `browserScript`. The live page and the
// tuning page load this file as a module.
import type Plot from "uplot";
import type { Axis, Band, Chart, Page, Series } from "./types.js";

declare const uPlot: typeof Plot;

/** A number for people: rounded, with a true minus sign, and an exponent only when it is very large or small. */
export function formatNumber(value: number, digits = 3): string {
  const size = Math.abs(value);
  const rounded = size >= 10 ** digits && size < 1e7 ? Math.round(value) : Number(value.toPrecision(digits));
  const plain = size === 0 || (size >= 1e-4 && size < 10 ** Math.max(7, digits));
  return (plain ? String(rounded) : rounded.toExponential().replace("+", "")).replaceAll("-", "−");
}

export function themeColour(name: string | number): string {
  const variable = typeof name === "number" ? `--series-${name % 8}` : `--${name}`;
  return getComputedStyle(document.documentElement).getPropertyValue(variable);
}

/** The data's range, widened to the limits that are near enough not to flatten it. */
export function verticalRange(chart: Chart, low: number | null, high: number | null): Plot.Range.MinMax {
  const constants = chart.series.flatMap(({ values }) => (typeof values === "number" ? [values] : []));
  if (chart.y.log) return [(low ?? 1) / 1.5, (high ?? 1) * 1.5];
  if (chart.y.count) return [0, Math.max(high ?? 0, 2) * 1.1];
  const [from, to] = [low ?? 0, high ?? 0];
  const near = constants.filter((value) => from === to || Math.max(value - to, from - value) <= to - from);
  const [min, max] = [Math.min(from, ...near), Math.max(to, ...near)];
  const size = Math.max(Math.abs(min), Math.abs(max));
  const margin = min === max ? size / 10 || 1 : Math.max((max - min) / 12, size * 1e-9, 1e-12);
  return [min - margin, max + margin];
}

/** Ticks at 1, 2 and 5 times the powers of ten where there is room, otherwise at the powers alone. */
function logTicks(min: number, max: number): number[] {
  const decades = Math.log10(max / min);
  const ticks: number[] = [];
  for (let power = Math.floor(Math.log10(min)); power <= Math.log10(max); power += Math.ceil(decades / 7) || 1) {
    for (const digit of decades < 2.5 ? [1, 2, 5] : [1]) ticks.push(Number(`${digit}e${power}`));
  }
  return ticks.filter((tick) => tick >= min && tick <= max);
}

export function axisOptions(axis: Axis, vertical: boolean): Plot.Axis {
  const line = { stroke: () => themeColour("grid"), width: 1 };
  const widest = (labels: string[] | null): number => Math.max(0, ...(labels ?? []).map((label) => label.length));
  return {
    label: axis.label,
    labelSize: 20,
    font: "12px system-ui, sans-serif",
    labelFont: "12px system-ui, sans-serif",
    stroke: () => themeColour("muted"),
    grid: line,
    ticks: { ...line, size: 4 },
    gap: 3,
    space: vertical ? 28 : 64,
    size: vertical ? (_, labels) => Math.max(42, 10 + 8 * widest(labels)) : 24,
    values: (_, ticks) => ticks.map((tick) => formatNumber(tick, 12)),
    ...(axis.count && {
      incrs: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9].flatMap((power) => [1, 2, 5].map((n) => n * 10 ** power)),
    }),
    ...(axis.log && { splits: (_, __, min, max) => logTicks(min, max), filter: (_, ticks) => ticks }),
  };
}

export function seriesOptions(series: Series): Plot.Series {
  const stroke = (): string => themeColour(series.colour);
  const dotted = series.shape === "dots" || series.shape === "marked";
  const paths = { steps: uPlot.paths.stepped?.({ align: 1 }), dots: () => null, line: undefined, marked: undefined };
  return {
    label: series.label,
    stroke,
    width: typeof series.colour === "number" ? 2 : 1.25,
    dash: series.dashed ? [6 * devicePixelRatio, 4 * devicePixelRatio] : undefined,
    auto: typeof series.values !== "number",
    paths: paths[series.shape ?? "line"],
    points: { show: dotted, size: Array.isArray(series.values) && series.values.length > 100 ? 3 : 5, fill: stroke },
  };
}

function lineStyle(series?: Series): string {
  return series?.shape === "dots" ? "dotted" : series?.dashed ? "dashed" : "solid";
}

export function drawBands(plot: Plot, bands: Band[]): void {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.fillStyle = themeColour("band");
  for (const band of bands) {
    const from = Math.max(plot.valToPos(band.from, "x", true), bbox.left);
    const to = Math.min(plot.valToPos(band.to, "x", true), bbox.left + bbox.width);
    if (to >= from) ctx.fillRect(from, bbox.top, Math.max(to - from, 2 * devicePixelRatio), bbox.height);
  }
  ctx.restore();
}

export function showValues(plot: Plot, chart: Chart, bands: Band[], tip: HTMLElement): void {
  const { idx, left = 0 } = plot.cursor;
  tip.replaceChildren();
  if (idx === null || idx === undefined) return;
  const addLine = (label: string, value: string, colour = "muted" as Series["colour"] | "muted"): void => {
    const [name, figure] = [document.createElement("span"), document.createElement("b")];
    [name.textContent, name.style.color, figure.textContent] = [label, themeColour(colour), value];
    tip.append(name, figure);
  };
  const x = chart.x.values[idx];
  addLine(chart.x.label, formatNumber(x, chart.x.log ? 3 : 9));
  chart.series.forEach((series, index) => {
    const value = plot.data[index + 1][idx];
    if (typeof value === "number") addLine(series.label, formatNumber(value, 12), series.colour);
  });
  for (const band of bands) if (x >= band.from && x < band.to) addLine("status", band.label, "limit");
  const beside = left < plot.over.clientWidth / 2 ? left + 14 : left - 14 - tip.offsetWidth;
  tip.style.left = `${Math.max(-50, Math.min(beside, plot.over.clientWidth - tip.offsetWidth))}px`;
}

function drawChart(holder: HTMLElement, chart: Chart, timeline: Page["timeline"]): void {
  const bands = timeline?.bands ?? [];
  const tip = Object.assign(document.createElement("div"), { className: "tip" });
  const size = (): { width: number; height: number } => ({
    width: holder.clientWidth,
    height: timeline ? 190 : Math.max(280, Math.min(400, 0.7 * holder.clientWidth)),
  });
  const widen = (min: number, max: number): Plot.Range.MinMax =>
    min < max ? [min, max] : chart.x.log ? [min / 2, max * 2] : [min - 1, max + 1];
  const options: Plot.Options = {
    ...size(),
    padding: [8, 22, 0, 0],
    scales: {
      x: { time: false, distr: chart.x.log ? 3 : 1, range: (_, min, max) => widen(min, max) },
      y: { distr: chart.y.log ? 3 : 1, range: (_, min, max) => verticalRange(chart, min, max) },
    },
    axes: [axisOptions(chart.x, false), axisOptions(chart.y, true)],
    series: [{}, ...chart.series.map(seriesOptions)],
    legend: {
      show: chart.series.length > 1,
      live: false,
      markers: { dash: (_, index) => lineStyle(chart.series[index - 1]) },
    },
    cursor: { y: false, sync: timeline && { key: "time", setSeries: false } },
    hooks: {
      drawClear: [(plot) => drawBands(plot, bands)],
      setCursor: [(plot) => showValues(plot, chart, bands, tip)],
    },
  };
  const columns = chart.series.map(({ values }) => (Array.isArray(values) ? values : chart.x.values.map(() => values)));
  const plot = new uPlot(options, [chart.x.values, ...columns], holder);
  plot.over.append(tip);
  new ResizeObserver(() => {
    if (holder.clientWidth !== plot.width) requestAnimationFrame(() => plot.setSize(size()));
  }).observe(holder);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => plot.redraw());
}

function drawPage(): void {
  const data = document.getElementById("data")?.textContent ?? "";
  const { charts, timeline } = JSON.parse(data) as { charts: Chart[]; timeline: Page["timeline"] };
  document
    .querySelectorAll<HTMLElement>(".plot")
    .forEach((holder, index) => drawChart(holder, charts[index], timeline));
}

export function browserScript(): string {
  const parts = [
    themeColour,
    verticalRange,
    logTicks,
    axisOptions,
    seriesOptions,
    lineStyle,
    drawBands,
    showValues,
    drawChart,
  ];
  return [formatNumber, ...parts, drawPage, "drawPage();"].join("\n");
}
