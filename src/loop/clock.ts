/** Timers are good to a millisecond or so. At shorter periods than this, the end of each wait is spun. */
const SPIN_BELOW_MILLISECONDS = 10;
const SPIN_MILLISECONDS = 2;
const MAX_TIMER_MILLISECONDS = 2 ** 31 - 1;

/** Ticks on absolute deadlines, so that lateness never adds up. */
export class Clock {
  /** Ticks that came more than a period late. */
  overruns = 0;
  private readonly period: number;
  private readonly began = performance.now();
  private count = 0;
  private timer?: NodeJS.Timeout;
  private stopped = false;

  /** The first tick is one period from now. */
  constructor(
    seconds: number,
    private readonly onTick: () => void,
  ) {
    this.period = 1000 * seconds;
    this.schedule();
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.timer);
  }

  private schedule(): void {
    const deadline = this.began + ++this.count * this.period;
    // After a stall it catches up at twice the rate: a burst of ticks would leave no time to answer any of them.
    this.waitUntil(Math.max(deadline, performance.now() + this.period / 2), () => {
      if (performance.now() - deadline > this.period) this.overruns++;
      this.onTick();
      this.schedule();
    });
  }

  /** Ends in `setImmediate`, so that a message that has already arrived is read before the tick. */
  private waitUntil(time: number, then: () => void): void {
    if (this.stopped) return;
    const check = (): void => (this.stopped || performance.now() < time ? this.waitUntil(time, then) : then());
    const sleep = time - performance.now() - (this.period < SPIN_BELOW_MILLISECONDS ? SPIN_MILLISECONDS : 0);
    if (sleep <= 0) setImmediate(check);
    else this.timer = setTimeout(() => setImmediate(check), Math.min(Math.ceil(sleep), MAX_TIMER_MILLISECONDS));
  }
}
