// The part of the live page that shows one rig.
import type { Frame, Layout, Notice, RigState } from "../../live/messages.js";
import { banner, el, setText, withAttributes } from "../dom.js";
import { sectionsOf } from "../sections.js";
import { ask, Refused } from "../server.js";
import { Box } from "./box.js";
import { Card } from "./card.js";
import { Health } from "./health.js";
import { Past } from "./past.js";

const MOST_NOTICES = 200;
const PATIENCE_MILLISECONDS = 5000;
const WEIGHTS: Record<string, string> = { output: "Outputs", state: "States", input: "Inputs", move: "Moves" };

export class RigView {
  readonly past: Past;
  readonly health: Health;
  readonly plots: HTMLElement;
  readonly side: HTMLElement;
  lastNotice = 0;
  private readonly boxes: Box[] = [];
  private readonly cards: Card[];
  private readonly notices = withAttributes(el("ol.notices"), { tabindex: "0", "aria-label": "Notices" });

  constructor(
    private readonly layout: Layout,
    readonly rig: number,
  ) {
    this.past = new Past(layout);
    this.health = new Health(layout);
    this.cards = layout.panels.map(
      (title, place) =>
        new Card(title, place, (role, label, complain) => {
          const field = layout.fields.findIndex((one) => one.panel === place && one.role === role);
          return field < 0 ? undefined : this.box(field, label, complain);
        }),
    );
    const cards = this.cards.map(({ element }) => element);
    this.plots = el("div", ...sectionsOf(layout.panels, cards, layout.measures === "output"));
    this.side = el("aside", this.weights(), el("section", el("h2", "Notices"), this.notices));
  }

  add(frame: Frame): void {
    this.past.add(frame);
    frame.notices.forEach((notice) => this.note(notice));
  }

  /** `isMoving` is false while the plots are paused. */
  show(state: RigState, seconds: number, isMoving: boolean): void {
    const { samples, sensorFaults = [], ended } = state.summary;
    this.boxes.forEach((box, field) => box.show(state.values[field], samples));
    const view = this.past.view(seconds, ended !== undefined);
    for (const card of this.cards) {
      const { kind, name } = card.title;
      // An output that repeats a measured state stands in for it.
      const isSensed = kind === "output" || kind === this.layout.measures;
      const faults = sensorFaults.filter(({ sensor, lasts }) => isSensed && lasts && sensor === name);
      card.show(
        state,
        view,
        faults.map(({ fault }) => fault),
        isMoving,
      );
    }
    this.health.show(state, this.cards);
  }

  set isEnabled(isEnabled: boolean) {
    for (const part of [this.plots, this.side]) {
      part.querySelectorAll("fieldset").forEach((controls) => controls.toggleAttribute("disabled", !isEnabled));
    }
  }

  private box(field: number, label: string, complain: (text: string) => void): Box {
    const send = (value: number | null | true): Promise<number> =>
      ask<number>("change", { rig: this.rig, field, value }, PATIENCE_MILLISECONDS).catch((error: Error) => {
        throw error instanceof Refused ? error : new Error("No answer came, so the change may not have been made.");
      });
    return (this.boxes[field] = new Box(label, this.layout.fields[field], send, complain));
  }

  private weights(): HTMLElement {
    const { fields, fixedWeights } = this.layout;
    const problem = banner("bad");
    const groups = Object.entries(WEIGHTS).flatMap(([part, heading]) => {
      const boxes = fields.flatMap(({ weight }, field) =>
        weight?.part === part ? [this.box(field, weight.signal, (text) => setText(problem, text)).element] : [],
      );
      return boxes.length > 0 ? [el("fieldset.weights", el("legend", heading), ...boxes)] : [];
    });
    const content = fixedWeights ? [el("p", fixedWeights)] : [problem, ...groups];
    return el("section", el("h2", "Weights"), el("div.card", ...content));
  }

  private note({ id, at, text, isChange }: Notice): void {
    this.lastNotice = id;
    const time = el("time", new Date(at).toLocaleTimeString([], { hourCycle: "h23" }));
    this.notices.prepend(el(isChange ? "li.change" : "li", time, el("span", text)));
    if (this.notices.childElementCount > MOST_NOTICES) this.notices.lastElementChild!.remove();
  }
}
