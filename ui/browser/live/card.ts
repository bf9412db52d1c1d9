// One signal of the live page: its value, its plot, and what can be set on it.
import type { Cell, FieldRole, RigState } from "../../live/messages.js";
import type { PanelTitle } from "../../panels.js";
import { Badges, banner, button, el, setText, withAttributes, type Tone } from "../dom.js";
import { reading, timeUnitFor } from "../numbers.js";
import { isHeld, joined, LIMIT_LINES, ownLine, Plot, SET_POINT, type Line, type Picture } from "../plot.js";
import { bindingAhead, bindingOf, reached, type Binding } from "./binding.js";
import type { Box } from "./box.js";
import { cellsAt, type View } from "./past.js";

const LABELS: Partial<Record<FieldRole, string>> = {
  reference: "set point",
  manual: "held at",
  minMove: "min move",
  maxMove: "max move",
};
/** The axis spans at least this share of the most that the signal has moved. */
const LEAST_SPAN = 0.02;

export const REACHED: Line = { ...LIMIT_LINES[0], label: "limit reached", dashed: false, width: 7, opacity: 0.3 };
export const PREDICTED: Line = { label: "predicted", colour: 6 };

function linesOf(title: PanelTitle): Line[] {
  const own = ownLine(title.name, isHeld(title));
  // A reading with no neighbour makes no line.
  return [
    SET_POINT,
    ...LIMIT_LINES,
    REACHED,
    REACHED,
    own,
    { ...own, shape: "dots" },
    { ...PREDICTED, shape: own.shape },
  ];
}

export type BoxMaker = (role: FieldRole, label: string, complain: (text: string) => void) => Box | undefined;

export class Card {
  readonly element: HTMLElement;
  bindings: Binding[] = [];
  private readonly value = el("b");
  private readonly badges = new Badges();
  private readonly plot: Plot;
  private readonly boxes: Partial<Record<FieldRole, Box>> = {};
  private readonly mode?: HTMLButtonElement;
  private extent = [Infinity, -Infinity];
  private present: Cell = null;

  constructor(
    readonly title: PanelTitle,
    private readonly place: number,
    makeBox: BoxMaker,
  ) {
    const problem = banner("bad");
    for (const role of ["reference", "manual", "price", "min", "max", "minMove", "maxMove"] as const) {
      const box = makeBox(role, LABELS[role] ?? role, (text) => setText(problem, text));
      if (box) this.boxes[role] = box;
    }
    const { manual } = this.boxes;
    if (manual) {
      const toggle = (): void => void (manual.shown === null ? manual.set(true, this.present) : manual.set(null, null));
      this.mode = withAttributes(button("button.mode", "Manual", toggle), { "aria-label": `${title.name} in manual` });
    }
    this.plot = new Plot(`${title.name} against time`, linesOf(title));
    const figure = el("span.figure", this.value, el("small", title.unit));
    const controls = el("fieldset.controls", this.mode, ...Object.values(this.boxes).map(({ element }) => element));
    const head = el("header", el("h3", title.name), this.badges.element, figure);
    this.element = el("article.card", head, this.plot.element, controls, problem);
  }

  /** `faults` are those of this signal's sensor. */
  show({ last, summary }: RigState, view: View, faults: string[], isMoving: boolean): void {
    const { reference, manual, minMove, maxMove } = this.boxes;
    const [value, , min, max] = last ? cellsAt(last, this.place) : [null, null, null, null];
    const [values] = view.column(this.place);
    const ahead = view.ahead?.courses[this.place].columns ?? [];
    for (const cell of values.concat(ahead[0] ?? [])) {
      if (cell !== null) this.extent = [Math.min(this.extent[0], cell), Math.max(this.extent[1], cell)];
    }
    // A slow sensor keeps its last reading on show.
    this.present = value ?? (faults.length > 0 ? null : (values.findLast((cell) => cell !== null) ?? null));
    const span = this.spanWith(min, max);
    setText(this.value, this.present === null ? "–" : reading(this.present, span));
    if (reference) reference.element.hidden = reference.shown === null;

    const isManual = manual !== undefined && manual.shown !== null;
    this.mode?.setAttribute("aria-pressed", String(isManual));
    const [before = null, latest = null] = values.length > 1 && isMoving ? values.slice(-2) : [];
    const move = before === null || latest === null || before === latest ? null : latest - before;
    const binding = bindingOf(value, min, max, span);
    const bindings = [
      ...(binding.length > 0 ? binding : bindingAhead(ahead, span)),
      ...bindingOf(move, minMove?.shown ?? null, maxMove?.shown ?? null, span, " move"),
    ];
    this.bindings = summary.ended ? [] : bindings;
    this.badges.show([
      ...faults.map((fault): [string, Tone] => [`sensor ${fault}`, "bad"]),
      ...(isManual ? [["manual", "warn"] satisfies [string, Tone]] : []),
      ...this.bindings.map(({ text, tone }): [string, Tone] => [text, tone]),
    ]);
    if (isMoving) this.plot.show(() => this.picture(view, span));
  }

  private spanWith(min: Cell, max: Cell): number {
    const moved = Math.max(0, this.extent[1] - this.extent[0]);
    const allowed = min !== null && max !== null ? max - min : 0;
    return Math.max(moved, allowed / 100) || Math.abs(this.present ?? 0) || 1;
  }

  private picture(view: View, span: number): Picture {
    const [size, unit] = timeUnitFor(view.seconds);
    // Rounded, so that a sample and a step of the plan that fall together are one point.
    const scaled = (seconds: number): number => Number((seconds / size).toPrecision(12));
    const [values, reference, min, max] = view.column(this.place);
    const bound = values.map((value, k) => reached(value, min[k], max[k], span));
    const sides = [min, max].map((limits) => bound.map((limit, k) => (limit === limits[k] ? limit : null)));
    const lone = values.map((value, k) => ((values[k - 1] ?? values[k + 1] ?? null) === null ? value : null));
    const times = view.times.map(scaled);
    const [from, now, to] = [view.from, view.now, view.to].map(scaled);

    const { start = 0, columns: [expected = [], ...seen] = [] } = view.ahead?.courses[this.place] ?? {};
    const steps = expected.map((_, k) => scaled(start + view.ahead!.offsets[k]));
    const [passed, reachedNow] = [steps.filter((time) => time < now), steps.filter((time) => time <= now)];
    const guides = [reference, min, max].map((cells, i) => cells.concat(seen[i]?.slice(reachedNow.length) ?? []));
    return {
      data: joined([
        [times.concat(steps.slice(reachedNow.length)), ...guides],
        [times, ...sides, values, lone],
        [steps.slice(passed.length), expected.slice(passed.length)],
      ]),
      ...{ from, now, to, timeLabel: `time (${unit})`, leastSpan: LEAST_SPAN * span },
      limits: [...new Set([min.at(-1), max.at(-1), ...seen.slice(1).flat()])].filter(
        (limit) => typeof limit === "number",
      ),
      bands: view.bands.map((band) => ({ ...band, from: scaled(band.from), to: scaled(band.to) })),
    };
  }
}
