import { printable } from "./text.js";

const QUIET_MILLISECONDS = 1000;
const REDRAW_MILLISECONDS = 100;
const LOG_MILLISECONDS = 2000;
const ERASE_LINE = "\r\x1b[K";

export function warn(message: string): void {
  console.error(`warning: ${printable(message)}`);
}

/** Progress on standard error, once a job has taken a second: one changing line on a terminal, else a line now and then. */
export class Progress {
  private due = performance.now() + QUIET_MILLISECONDS;
  private isOnScreen = false;

  show(message: string): void {
    const now = performance.now();
    if (now < this.due) return;
    const { isTTY, columns } = process.stderr;
    this.due = now + (isTTY ? REDRAW_MILLISECONDS : LOG_MILLISECONDS);
    this.isOnScreen = isTTY;
    process.stderr.write(isTTY ? ERASE_LINE + message.slice(0, (columns || 80) - 1) : `${message}\n`);
  }

  clear(): void {
    if (this.isOnScreen) process.stderr.write(ERASE_LINE);
    this.isOnScreen = false;
  }
}
