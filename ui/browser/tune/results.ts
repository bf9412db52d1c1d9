// A design's flight and figures, beside the pinned design's.
import { formatNumber } from "../../report/browser.js";
import type { Changes, Flight, FlownPanel, Stability } from "../../tune/messages.js";
import { Badges, banner, el, Fact, setText } from "../dom.js";
import { timeUnitFor } from "../numbers.js";
import { isHeld, joined, legend, LIMIT_LINES, ownLine, Plot, SET_POINT, type Line, type Picture } from "../plot.js";
import { sectionsOf } from "../sections.js";
import { figureWords, flightVerdicts, marginWords, stabilityVerdicts, type Verdict, type Words } from "./words.js";

export interface Outcome {
  changes: Changes;
  flight?: Flight;
  stability?: Stability;
}

const FACTS = ["Flight", "Settling to 5%", "Overshoot", "Loop", "Gain margin", "Phase margin"];
/** These come later than the flight. */
const OF_STABILITY = /^(loop|gain margin|phase|delay)/i;
const PINNED: Line = { label: "pinned", colour: 7, width: 2.5, opacity: 0.5 };
/** Of a signal's size. */
const LEAST_SPAN = 1e-4;

const keyOf = ({ kind, name }: FlownPanel): string => `${kind} ${name}`;

function twinIn({ flight }: Outcome, panel: FlownPanel): FlownPanel | undefined {
  return flight?.panels.find((other) => keyOf(other) === keyOf(panel));
}

class Card {
  readonly element: HTMLElement;
  private readonly badges = new Badges();
  private readonly figures = el("dl.figures");
  private readonly plot: Plot;

  constructor(panel: FlownPanel) {
    const own = ownLine(panel.name, isHeld(panel));
    const lines = [{ ...PINNED, shape: own.shape }, SET_POINT, ...LIMIT_LINES, own];
    this.plot = new Plot(`${panel.name} against time`, lines);
    const head = el("header", el("h3", panel.name), el("small", panel.unit), this.badges.element);
    this.element = el("article.card", head, this.plot.element, this.figures);
  }

  draw(flight: Flight, panel: FlownPanel, pinned?: FlownPanel): void {
    const { excess } = panel.figures;
    this.badges.show(excess ? [[`limit exceeded by ${formatNumber(excess)}`, "warn"]] : []);
    this.plot.show((): Picture => {
      const [size, unit] = timeUnitFor(flight.seconds);
      const scaled = (times: number[] = []): number[] => times.map((time) => time / size);
      const [values, reference, min, max] = panel.columns;
      const limits = [...new Set([...min, ...max])].filter((limit) => limit !== null);
      return {
        data: joined([
          [scaled(pinned?.times), pinned?.columns[0] ?? []],
          [scaled(panel.times), reference, min, max, values],
        ]),
        ...{ from: 0, to: flight.seconds / size, timeLabel: `time (${unit})`, limits },
        leastSpan: LEAST_SPAN * (Math.abs(values[0] ?? 0) || 1e-5),
        bands: flight.bands.map((band) => ({ ...band, from: band.from / size, to: band.to / size })),
      };
    });
  }

  write(words: Words, pinned: Words): void {
    const entries = Object.entries(words).map(([label, value]) => {
      const was = pinned[label] === undefined || pinned[label] === value ? "" : `was ${pinned[label]}`;
      const kind = OF_STABILITY.test(label) ? "div.margin" : "div";
      return el<"div">(kind, el("dt", label), el("dd", el("b", value), el("span", was)));
    });
    this.figures.replaceChildren(...entries);
  }
}

export class Results {
  private readonly facts = new Map(FACTS.map((label) => [label, new Fact(label)]));
  private readonly warnings = banner("warn", "status");
  private readonly sections = el("div");
  private readonly timeUnit = el("div");
  readonly element: HTMLElement;
  private cards = new Map<string, Card>();

  constructor() {
    const key = [ownLine("response", false), ownLine("input", true), PINNED, SET_POINT];
    const toolbar = el("div.toolbar", legend([...key, { ...LIMIT_LINES[0], label: "limit" }]), this.timeUnit);
    const headline = el("dl.facts", ...[...this.facts.values()].map(({ element }) => element));
    for (const [label, { element }] of this.facts) element.classList.toggle("margin", OF_STABILITY.test(label));
    this.warnings.classList.add("warnings");
    this.element = el("div.results", headline, this.warnings, toolbar, this.sections);
  }

  draw({ flight }: Outcome, pinned: Outcome): void {
    if (!flight) return;
    const { panels, warnings, seconds } = flight;
    if (String(panels.map(keyOf)) !== String([...this.cards.keys()])) {
      this.cards = new Map(panels.map((panel) => [keyOf(panel), new Card(panel)]));
      const cards = [...this.cards.values()].map(({ element }) => element);
      this.sections.replaceChildren(...sectionsOf(panels, cards));
    }
    for (const panel of panels) {
      const earlier = pinned.flight === flight ? undefined : twinIn(pinned, panel);
      this.cards.get(keyOf(panel))!.draw(flight, panel, earlier);
    }
    setText(this.timeUnit, `time in ${timeUnitFor(seconds)[1]}`);
    if (warnings) setText(this.warnings, warnings.join("\n"));
  }

  write(outcome: Outcome, pinned: Outcome): void {
    const verdictsOf = ({ flight, stability }: Outcome): Record<string, Verdict | undefined> => ({
      ...(flight && flightVerdicts(flight)),
      ...(stability && stabilityVerdicts(stability)),
    });
    const [present, earlier] = [outcome, pinned].map(verdictsOf);
    for (const [label, fact] of this.facts) {
      const [value, tone] = present[label] ?? ["…"];
      const was = earlier[label]?.[0] ?? value;
      fact.show(value, was === value ? "" : `was ${was}`, tone);
    }
    const wordsOf = ({ stability }: Outcome, panel?: FlownPanel): Words => ({
      ...(panel && figureWords(panel.figures)),
      ...(panel?.kind === "input" && marginWords(stability, panel.name)),
    });
    for (const panel of outcome.flight?.panels ?? []) {
      this.cards.get(keyOf(panel))!.write(wordsOf(outcome, panel), wordsOf(pinned, twinIn(pinned, panel)));
    }
  }
}
