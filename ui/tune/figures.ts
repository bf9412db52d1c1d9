// The figures by which a flight's signal is judged, gathered a sample at a time.
import type { ModelDescription, Scenario } from "../../src/controller/description.js";
import type { Figures } from "./messages.js";

/** A step has settled once the signal stays within this share of it. */
const SETTLED = 0.05;
/** Of a signal's size. Less than this is rounding error. */
const ROUNDING = 1e-6;

/** For each sample at which something happens, the sample up to which the answer to it is judged. */
export function windowsOf({ horizon, preview, foresees }: ModelDescription, scenario: Scenario): Map<number, number> {
  const { reference, kicks, disturbances, limits = [], steps } = scenario;
  const events = [0, ...[...reference, ...kicks, ...disturbances, ...limits].map(({ step }) => step)];
  const starts = [...new Set(events)].filter((step) => step < steps).sort((a, b) => a - b);
  // A controller that looks ahead leaves early for the next.
  const early = preview || foresees ? horizon : 0;
  const endOf = (start: number, next?: number): number =>
    next === undefined ? steps : Math.max(next - early, Math.ceil((start + next) / 2));
  return new Map(starts.map((start, i) => [start, endOf(start, starts[i + 1])]));
}

interface Step {
  size: number;
  start: number;
  end: number;
  lastOutside: number;
  overshoot: number;
}

export class Judge {
  private readonly steps: Step[] = [];
  private last?: { value: number; reference: number };
  private readonly errors = { count: 0, squares: 0 };
  private readonly effort = { travel: 0, largestMove: 0 };
  private cost?: number;
  private excess = 0;
  private size = 0;

  /** `before` is an input's value before the first sample. */
  constructor(
    private readonly windows: Map<number, number>,
    private readonly sampleTime: number,
    private readonly before?: number,
  ) {}

  add(at: number, value: number, reference: number, excess: number): void {
    const { last, steps, errors, effort } = this;
    const size = reference - (last?.reference ?? value);
    const end = this.windows.get(at);
    if (size && end) steps.push({ size, start: at, end, lastOutside: at - 1, overshoot: 0 });
    const step = steps.at(-1);
    if (step && at < step.end) {
      const past = (value - reference) / step.size;
      step.overshoot = Math.max(step.overshoot, past);
      if (!(Math.abs(past) <= SETTLED)) step.lastOutside = at;
    }
    if (Number.isFinite(value - reference)) {
      errors.count++;
      errors.squares += (value - reference) ** 2;
    }
    const move = Math.abs(value - (last?.value ?? this.before ?? value));
    effort.travel += move;
    effort.largestMove = Math.max(effort.largestMove, move);
    if (excess > this.excess) this.excess = excess;
    if (Math.abs(value) > this.size) this.size = Math.abs(value);
    this.last = { value, reference };
  }

  pay(amount: number): void {
    this.cost = (this.cost ?? 0) + amount;
  }

  /** `samples` is how many were flown, which is fewer than planned if the plant ran away. */
  figures(samples: number): Figures {
    const { errors, effort, excess, size, sampleTime } = this;
    const steps = this.steps.filter((step) => Math.abs(step.size) > ROUNDING * size || samples < step.end);
    const worst = (of: (step: Step) => number): number => steps.reduce((most, step) => Math.max(most, of(step)), 0);
    const settles = steps.every(({ lastOutside, end }) => lastOutside < end - 1 && end <= samples);
    const settlingSeconds = settles ? worst(({ lastOutside, start }) => lastOutside + 1 - start) * sampleTime : null;
    return {
      ...(steps.length > 0 && { steps: { settlingSeconds, overshoot: worst(({ overshoot }) => overshoot) } }),
      ...(errors.count > 0 && { rmsError: Math.sqrt(errors.squares / errors.count) }),
      ...(this.before !== undefined && { effort }),
      cost: this.cost,
      excess: excess > ROUNDING * size ? excess : 0,
    };
  }
}
