import type { PanelKind, PanelTitle } from "../panels.js";
import { el } from "./dom.js";

const HEADINGS: Record<PanelKind, string> = {
  output: "Outputs",
  state: "States",
  input: "Inputs",
  constraint: "Constraints",
  disturbance: "Measured disturbances",
  price: "Prices",
};

/** A kind with more cards than this gets smaller ones. */
const FEW = 4;

/** The cards under their headings, in the panels' order. */
export function sectionsOf(panels: PanelTitle[], cards: HTMLElement[], estimatesStates = false): HTMLElement[] {
  return [...new Set(panels.map(({ kind }) => kind))].map((kind) => {
    const own = cards.filter((_, i) => panels[i].kind === kind);
    const heading = kind === "state" && estimatesStates ? "Estimated states" : HEADINGS[kind];
    return el("section", el("h2", heading), el(own.length > FEW ? "div.cards.many" : "div.cards", ...own));
  });
}
