// Several rigs at a glance, a row for each.
import type { Layout, RigState } from "../../live/messages.js";
import { formatNumber } from "../../report/browser.js";
import { Badges, button, el, setText, withAttributes } from "../dom.js";
import { conditionOf } from "./health.js";
import { cellsAt } from "./past.js";

const [MOST_RESPONSES, MOST_INPUTS] = [4, 3];

const shown = (value: number | null): string =>
  value === null ? "–" : formatNumber(Math.abs(value) < 1e-9 ? 0 : value, 4);

export class Overview {
  readonly element: HTMLElement;
  private readonly places: number[];
  private readonly rows;

  constructor(
    private readonly layout: Layout,
    rigs: RigState[],
    actions: Record<"select" | "stop", (rig: number) => void>,
  ) {
    const { panels } = layout;
    const placesOf = (kind: string): number[] => [...panels.keys()].filter((place) => panels[place].kind === kind);
    this.places = [...placesOf(panels[0].kind).slice(0, MOST_RESPONSES), ...placesOf("input").slice(0, MOST_INPUTS)];
    this.rows = rigs.map(({ summary }, rig) => {
      const name = `${rig + 1} · ${summary.link.split("/").at(-1)}`;
      const select = withAttributes(
        button("button.rig", name, () => actions.select(rig)),
        { title: summary.link },
      );
      const stop = button("button", "Stop", () => actions.stop(rig));
      withAttributes(stop, { "aria-label": `Stop rig ${rig + 1}` });
      const [condition, missed, values] = [new Badges(), el("td"), this.places.map(() => el("td"))];
      const element = el("tr", el("td", select), el("td", condition.element), ...values, missed, el("td", stop));
      return { element, select, stop, condition, missed, values };
    });
    const headings = ["rig", "state", ...this.places.map((place) => panels[place].name), "missed", ""];
    const head = el("tr", ...headings.map((heading) => el("th", heading)));
    this.element = el("div.table.overview", el("table", head, ...this.rows.map(({ element }) => element)));
  }

  show(rigs: RigState[], selected: number): void {
    rigs.forEach((state, rig) => {
      const { select, stop, condition, missed, values } = this.rows[rig];
      select.setAttribute("aria-pressed", String(rig === selected));
      stop.disabled = state.summary.ended !== undefined;
      condition.show([conditionOf(state, this.layout)]);
      setText(missed, String(state.summary.missedDeadlines));
      this.places.forEach((place, i) => {
        const [value = null, reference = null] = cellsAt(state.last ?? [], place);
        setText(values[i], shown(value) + (reference === null ? "" : ` → ${shown(reference)}`));
      });
    });
  }
}
