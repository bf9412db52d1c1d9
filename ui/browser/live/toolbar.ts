// Above the live plots: their key, how far back they reach, and their pause.
import type { Layout } from "../../live/messages.js";
import { button, el, setText } from "../dom.js";
import { duration, timeUnitFor } from "../numbers.js";
import { legend, LIMIT_LINES, ownLine, SET_POINT } from "../plot.js";
import { PREDICTED, REACHED } from "./card.js";

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
const SPANS = [0.1, 0.3, 1, 2, 5, 10, 30, MINUTE, 3 * MINUTE, 10 * MINUTE, 30 * MINUTE, 2 * HOUR, 6 * HOUR, DAY];
const LONG_SPANS = [3 * DAY, 10 * DAY, 30 * DAY, 365 * DAY];
/** At first the plots reach back this many horizons, or samples if that is more. */
const FIRST = { horizons: 3, samples: 100 };

export class Toolbar {
  readonly element: HTMLElement;
  isPaused = false;
  private readonly span = el("select");
  private readonly timeUnit = el("span");

  constructor({ sampleTime, horizon }: Layout, mostRows: number, onChange: () => void) {
    const first = sampleTime * Math.min(mostRows, Math.max(FIRST.samples, FIRST.horizons * horizon));
    const fitting = [...SPANS, ...LONG_SPANS].filter(
      (span) => span >= 20 * sampleTime && span <= mostRows * sampleTime,
    );
    const spans = fitting.length > 0 ? fitting : [first];
    this.span.append(...spans.map((seconds) => new Option(duration(seconds), String(seconds))));
    this.span.value = String(spans.find((seconds) => seconds >= first) ?? spans.at(-1));
    const pause = button("button", "Pause plots", () => setPaused(!this.isPaused));
    const setPaused = (isPaused: boolean): void => {
      pause.setAttribute("aria-pressed", String((this.isPaused = isPaused)));
      onChange();
    };
    pause.setAttribute("aria-pressed", "false");
    const showUnit = (): void => setText(this.timeUnit, `time in ${timeUnitFor(this.seconds)[1]}`);
    showUnit();
    this.span.addEventListener("change", () => {
      showUnit();
      setPaused(false);
    });

    const own = [ownLine("measured", false), ownLine("input", true), PREDICTED];
    const key = legend([...own, SET_POINT, { ...LIMIT_LINES[0], label: "limit" }, REACHED]);
    this.element = el("div.toolbar", key, el("div", this.timeUnit, el("label", "Last ", this.span), pause));
  }

  get seconds(): number {
    return Number(this.span.value);
  }
}
