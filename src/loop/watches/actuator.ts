import type { InputSignal } from "../../controller/description.js";

/** What printing with two decimals leaves of a value. */
const PRINTED = 0.0051;
/** What a float leaves of it, as a share of the input's peak. */
const EXACT = 1e-6;
/** Reports that it takes to change the verdict on whether a device rounds. */
const MEMORY = 6;
/** A grid is believed after this many moves on it, or one that missed its command, if its step is at most this share of the range. */
const GRID = { moves: 3, share: 0.125 };

/** The greatest step that both are multiples of, to within `slack`. */
function commonStep(a: number, b: number, slack: number): number {
  return b <= slack ? a : commonStep(b, Math.abs(a - b * Math.round(a / b)), slack);
}

export const shown = (value: number): number => Number(value.toPrecision(4));

/** Learns from one input's reports how the device renders a command: exactly, rounded, or within limits of its own. */
export class Actuator {
  private peak = 0;
  private last?: { report: number; wasCommanded: boolean };
  /** Its last move ended elsewhere than the command, as on a grid or at a limit of its own. */
  private missed = false;
  private lowest = Infinity;
  private highest = -Infinity;
  private step = 0;
  private moves = 0;
  /** Above 0, the recent reports have mostly differed from their commands. */
  private inexact = 0;

  constructor(private readonly signal: InputSignal) {}

  get rounds(): boolean {
    return this.inexact > 0;
  }

  /** `command` is the one that should have acted, if that is known. */
  add(report: number, command?: number): void {
    const { last } = this;
    this.peak = Math.max(this.peak, Math.abs(report), Math.abs(command ?? 0));
    this.last = { report, wasCommanded: command !== undefined };
    if (command === undefined) return;
    const slack = EXACT * this.peak;
    this.lowest = Math.min(this.lowest, report);
    this.highest = Math.max(this.highest, report);
    const isExact = Math.abs(report - command) <= slack;
    const move = last ? Math.abs(report - last.report) : 0;
    if (move > 0) this.missed = !isExact;
    // What the device had before any command, or in manual, may be off its grid.
    if (move > 0 && last!.wasCommanded) {
      this.step = commonStep(move, this.step, 10 * slack);
      this.moves++;
    }
    // Even a device that rounds may render its limits exactly.
    if (isExact && this.isLimit(command)) return;
    this.inexact = Math.min(Math.max(this.inexact + (isExact ? -1 : 1), -MEMORY), MEMORY);
  }

  isLimit(command: number): boolean {
    return command === this.signal.min || command === this.signal.max;
  }

  /** Whether a PWM's steps, a short print or the device's own grid can have made this report of that command. */
  explains(report: number, command: number): boolean {
    const { min, max, minMove, maxMove } = this.signal;
    // The peak stands in for a range that is only nominal.
    const peak = Math.max(this.peak, Math.abs(report), Math.abs(command));
    const range = (max ?? Infinity) - (min ?? -Infinity);
    // A whole number may be all that the device can take.
    const least = Number.isInteger(report) ? Math.min(0.015 * range, 1.5) : Math.min(0.005 * range, 1);
    const [floor, span] = range < Infinity ? [least, range] : [PRINTED, 2 * peak];
    const isProven = this.rounds && (this.moves >= GRID.moves || this.missed);
    const grid = isProven && this.step <= GRID.share * span ? this.step : 0;
    // The next command counts from the reported input, so the two never differ by more than a move.
    const move = Math.min(maxMove || Infinity, -(minMove ?? 0) || Infinity);
    const rounding = Math.max(floor, grid, Math.min(0.015 * range, 0.05 * peak));
    return Math.abs(report - command) <= Math.min(rounding, move / 2) + EXACT * peak;
  }

  /** What the model may lack, if the reports since `first` suggest an actuator that hears but cannot follow. */
  shortfall(first: number, report: number, command: number): string | undefined {
    const { name, safe } = this.signal;
    const isBelow = report < command;
    if (report === safe) return undefined;
    if (this.missed && report === first && report === (isBelow ? this.highest : this.lowest))
      return `if ${name} can go no further, set ${isBelow ? "max" : "min"}: ${shown(report)} in the model`;
    if (this.explains(report, first) || report > first !== isBelow) return undefined;
    return `if ${name} can move no faster, give it minMove and maxMove in the model`;
  }
}
