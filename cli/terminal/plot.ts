// A signal against time, drawn in Braille characters, each of which holds 2 × 4 dots.
import type { Envelope } from "./envelope.js";
import { formatNumber } from "./text.js";

export interface Panel {
  title: string;
  values: Envelope;
  reference?: Envelope;
  limits: Envelope[];
}

export interface PlotStyle {
  /** In characters, labels included. */
  width: number;
  colour: boolean;
  /** What the two lines are called, where they are not a signal and its reference and there is no limit. */
  legend?: { value: string; reference: string };
}

const PANEL_ROWS = 4;
const BRAILLE_BLANK = 0x2800;
/** The bit of each dot in a character, by column and then by row. */
const DOT_BITS = [
  [0x01, 0x02, 0x04, 0x40],
  [0x08, 0x10, 0x20, 0x80],
];

/** Without colour, the spacing of the dots still tells the lines apart. */
const PENS = {
  limit: { colour: 31, sample: "⠂ ⠂ ⠂", isDown: (x: number) => x % 4 === 0 },
  reference: { colour: 33, sample: "⠒  ⠒", isDown: (x: number) => x % 6 < 2 },
  value: { colour: 36, sample: "⠒⠒⠒", isDown: () => true },
};
type Pen = (typeof PENS)[keyof typeof PENS];

/** The panels one above the other, over one time axis that ends at `endLabel`. */
export function plot(panels: Panel[], endLabel: string, style: PlotStyle): string[] {
  const { width, colour } = style;
  const ranges = panels.map(rangeOf);
  const labels = ranges.map(([low, high]) => [high, low].map((value) => axisLabel(value, high - low)));
  const margin = Math.max(...labels.flat().map((label) => label.length)) + 2;
  const columns = Math.max(20, width - margin - 3);
  const indent = " ".repeat(margin);
  const lines = panels.flatMap((panel, i) => {
    const canvas = new Canvas(columns, ranges[i], colour);
    for (const limit of panel.limits) canvas.curve(limit, PENS.limit);
    if (panel.reference) canvas.curve(panel.reference, PENS.reference);
    canvas.curve(panel.values, PENS.value);
    const ticks: Record<number, string> = { 0: labels[i][0], [PANEL_ROWS - 1]: labels[i][1] };
    const axis = (row: number): string => (ticks[row] ? `${ticks[row].padStart(margin)} ┤` : `${indent} │`);
    return [`${indent} ${panel.title}`, ...canvas.lines().map((line, row) => axis(row) + line)];
  });
  return [
    ...lines,
    `${indent} └${"─".repeat(columns)}`,
    `${indent} 0${endLabel.padStart(columns)}`,
    `${indent} ${legendOf(style)}`,
  ];
}

function legendOf({ colour, legend }: PlotStyle): string {
  const names: Partial<Record<keyof typeof PENS, string>> = legend ?? {
    value: "value",
    reference: "reference",
    limit: "limit",
  };
  const kinds = (["value", "reference", "limit"] as const).filter((kind) => names[kind]);
  return kinds.map((kind) => `${paint(PENS[kind].sample, PENS[kind], colour)} ${names[kind]}`).join("  ");
}

/** Spans the signal and its reference, and any limit close enough to be shown without flattening them. */
function rangeOf({ values, reference = values, limits }: Panel): [number, number] {
  const [low, high] = [Math.min(values.low, reference.low), Math.max(values.high, reference.high)];
  const levels = limits.flatMap((limit) => [limit.low, limit.high]);
  const near = levels.filter((limit) => limit >= low - (high - low) / 2 && limit <= high + (high - low) / 2);
  const size = Math.max(Math.abs(low), Math.abs(high));
  const padding = high - low > 1e-12 * size ? 0 : size / 10 || 1;
  return [Math.min(low, ...near) - padding, Math.max(high, ...near) + padding];
}

function axisLabel(value: number, span: number): string {
  return formatNumber(Math.abs(value) < 1e-4 * span ? 0 : value, 3, span);
}

function paint(text: string, pen: Pen, colour: boolean): string {
  return colour ? `\x1b[${pen.colour}m${text}\x1b[39m` : text;
}

class Canvas {
  private readonly cells: { dots: number; pen?: Pen }[][];

  constructor(
    private readonly columns: number,
    private readonly range: [number, number],
    private readonly colour: boolean,
  ) {
    this.cells = Array.from({ length: PANEL_ROWS }, () => Array.from({ length: columns }, () => ({ dots: 0 })));
  }

  /** Each sample holds until the next, and a vertical stroke joins the two. One that is not a number leaves a gap. */
  curve({ buckets, length }: Envelope, pen: Pen): void {
    const xOf = (step: number): number => Math.floor((2 * this.columns * step) / length);
    buckets.forEach(({ step, low, high, last }, i) => {
      const previous = [buckets[i - 1]?.last, last, low].find(Number.isFinite) ?? NaN;
      const end = xOf(buckets[i + 1]?.step ?? length);
      this.stroke(xOf(step), Math.min(low, previous), Math.max(high, previous), pen);
      for (let x = xOf(step) + 1; x < end; x++) this.stroke(x, last, last, pen);
    });
  }

  lines(): string[] {
    const draw = (dots: number, pen?: Pen): string =>
      pen ? paint(String.fromCharCode(BRAILLE_BLANK + dots), pen, this.colour) : " ";
    return this.cells.map((row) => row.reduce((line, { dots, pen }) => line + draw(dots, pen), "").trimEnd());
  }

  private stroke(x: number, from: number, to: number, pen: Pen): void {
    if (!pen.isDown(x)) return;
    const [low, high] = this.range;
    // The middle of the range lies between two dots. The nudge keeps rounding error there from showing as a ripple.
    const yOf = (value: number): number => Math.round(((high - value) / (high - low)) * (4 * PANEL_ROWS - 1) + 1e-3);
    for (let y = Math.max(0, yOf(to)); y <= Math.min(4 * PANEL_ROWS - 1, yOf(from)); y++) {
      const cell = this.cells[y >> 2][x >> 1];
      // A character has one colour, so the later pen takes all of it.
      if (cell.pen !== pen) cell.dots = 0;
      cell.dots |= DOT_BITS[x & 1][y & 3];
      cell.pen = pen;
    }
  }
}
