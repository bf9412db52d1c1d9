// The samples that this page has seen of one rig, by column.
import type { Ahead, Cell, Frame, Layout, Row } from "../../live/messages.js";
import type { Band } from "../../report/types.js";

const MOST_CELLS = 3_000_000;
/** A row begins with its time and whether it failed, and then has this many cells for each panel. */
const [LEAD, CELLS] = [2, 4];

export type Cells<Kind> = [value: Kind, reference: Kind, min: Kind, max: Kind];

export function cellsAt<Kind>(row: Kind[], panel: number): Cells<Kind> {
  return row.slice(LEAD + CELLS * panel, LEAD + CELLS * (panel + 1)) as Cells<Kind>;
}

/** The stretch that the plots show. */
export interface View {
  times: number[];
  /** In the order of a row. */
  column(panel: number): Cells<Cell[]>;
  bands: Band[];
  ahead?: Ahead;
  /** The stretch that was asked for, which a young run does not fill. */
  seconds: number;
  from: number;
  now: number;
  to: number;
}

export class Past {
  nextRow = 0;
  readonly mostRows: number;
  private ahead?: Ahead;
  private readonly columns: Cell[][];

  constructor(private readonly layout: Layout) {
    this.columns = Array.from({ length: LEAD + CELLS * layout.panels.length }, () => []);
    this.mostRows = Math.ceil(MOST_CELLS / this.columns.length);
  }

  add({ rows, nextRow, ahead, isBehind }: Frame): void {
    const { columns } = this;
    const { sampleTime } = this.layout;
    const push = (row: Row): void => columns.forEach((column, i) => column.push(row[i] ?? null));
    for (const row of rows) {
      // Samples that never came leave a gap, and are marked as failed.
      const next = (columns[0].at(-1) ?? Infinity) + sampleTime;
      if (row[0]! > next + sampleTime / 2) push([next, 1]);
      push(row);
    }
    const surplus = columns[0].length - this.mostRows;
    if (surplus > this.mostRows / 10) for (const column of columns) column.splice(0, surplus);
    this.nextRow = nextRow;
    if (ahead && !isBehind) this.ahead = ahead;
  }

  /** The last so many seconds. A run that has ended has nothing ahead. */
  view(seconds: number, hasEnded: boolean): View {
    const { sampleTime, horizon } = this.layout;
    const all = this.columns[0] as number[];
    const now = all.at(-1) ?? 0;
    // A young run fills the plot sooner if it is not given the whole stretch at once.
    const span = Math.min(seconds, Math.max(now - (all[0] ?? 0), horizon * sampleTime));
    const first = Math.max(
      0,
      all.findLastIndex((time) => time <= now - span),
    );
    const [times, failed] = [all.slice(first), this.columns[1].slice(first)];
    const bands: Band[] = [];
    times.forEach((from, k) => {
      const to = times[k + 1] ?? from + sampleTime;
      if (failed[k] && failed[k - 1]) bands.at(-1)!.to = to;
      else if (failed[k]) bands.push({ from, to, label: "not solved, or missed" });
    });
    const column = (panel: number): Cells<Cell[]> =>
      cellsAt(this.columns, panel).map((cells) => cells.slice(first)) as Cells<Cell[]>;
    const to = now + Math.min(horizon * sampleTime, seconds);
    return { seconds, times, column, bands, ahead: hasEnded ? undefined : this.ahead, from: now - span, now, to };
  }
}
