// A rig's recent past, from which any page can catch up. Nothing is kept for a page, so a stalled one costs nothing.
import type { Ahead, Cell, Frame, News, Notice, RigState, Row } from "./messages.js";

const [MOST_CELLS, CELLS_A_FRAME] = [400_000, 20_000];
const MOST_NOTICES = 100;

const shortened = (cells: Cell[]): Cell[] => cells.map((cell) => Number(cell?.toPrecision(10)));

export class History {
  state?: RigState;
  private readonly rows: Row[] = [];
  private forgotten = 0;
  private notices: Notice[] = [];
  private ahead?: Ahead;

  add({ rows, ahead, notices, ...state }: News): void {
    this.state = state;
    for (const row of rows) this.rows.push([row[0], ...shortened(row.slice(1))]);
    this.forgotten += this.rows.splice(0, this.rows.length - this.rowsIn(MOST_CELLS)).length;
    this.notices = [...this.notices, ...notices].slice(-MOST_NOTICES);
    if (!ahead) return;
    const courses = ahead.courses.map(({ start, columns }) => ({ start, columns: columns.map(shortened) }));
    this.ahead = { ...ahead, courses };
  }

  /** From this row on, and after this notice. */
  since(row: number, notice: number): Omit<Frame, "rigs"> {
    const from = Math.min(Math.max(0, row - this.forgotten), this.rows.length);
    const rows = this.rows.slice(from, from + this.rowsIn(CELLS_A_FRAME));
    return {
      rows,
      nextRow: this.forgotten + from + rows.length,
      isBehind: from + rows.length < this.rows.length,
      ahead: rows.length > 0 ? this.ahead : undefined,
      notices: this.notices.filter(({ id }) => id > notice),
    };
  }

  private rowsIn(cells: number): number {
    return Math.ceil(cells / (this.rows[0]?.length ?? 1));
  }
}
