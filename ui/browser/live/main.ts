// The live page. It asks for each frame when it has drawn the last, so a slow browser only sees fewer.
import type { Frame, Layout, RigState } from "../../live/messages.js";
import { formatNumber } from "../../report/browser.js";
import { Badges, banner, button, el, setText } from "../dom.js";
import { ask, pause, Refused } from "../server.js";
import { conditionOf, troubleOf } from "./health.js";
import { Overview } from "./overview.js";
import { RigView } from "./rig.js";
import { Toolbar } from "./toolbar.js";

const MILLISECONDS = { frame: 80, retry: 1000, patience: 3000 };

class Page {
  private view: RigView;
  private readonly views: RigView[] = [];
  private readonly overview?: Overview;
  private readonly toolbar: Toolbar;
  private readonly condition = new Badges();
  private readonly link = el("span.subtitle");
  private readonly stopButton: HTMLButtonElement;
  private readonly banners = { lost: banner("bad"), stop: banner("bad"), trouble: banner("bad") };
  private readonly ending = banner("plain", "status");
  private heardAt = new Date();

  constructor(
    private readonly layout: Layout,
    private rigs: RigState[],
  ) {
    this.view = this.views[0] = new RigView(layout, 0);
    this.toolbar = new Toolbar(layout, this.view.past.mostRows, () => this.show(true));
    const actions = { select: (rig: number) => this.select(rig), stop: (rig?: number) => void this.stop(rig) };
    if (rigs.length > 1) this.overview = new Overview(layout, rigs, actions);
    this.stopButton = button("button.stop", rigs.length > 1 ? "Stop all" : "Stop", () => actions.stop());
    this.stopButton.title = `Send the safe input (${this.safeInput}), and end the run`;
    const title = el("div.title", el("h1", layout.name), this.condition.element, this.link);
    const top = el("div.top", el("header.bar", title, this.stopButton), ...Object.values(this.banners), this.ending);
    const { health, plots, side } = this.view;
    const columns = el("div.columns", el("div", this.toolbar.element, plots), side);
    document.body.replaceChildren(top, el("main", this.overview?.element, health.element, columns));
  }

  /** Until every rig has ended. */
  async follow(): Promise<void> {
    for (let isDone = false; !isDone;) {
      const { view } = this;
      try {
        const wanted = { rig: view.rig, row: view.past.nextRow, notice: view.lastNotice };
        const frame = await ask<Frame>("frame", wanted, MILLISECONDS.patience);
        const began = performance.now();
        view.add(frame);
        [this.rigs, this.heardAt] = [frame.rigs, new Date()];
        isDone = !frame.isBehind && this.hasEnded;
        setText(this.banners.lost, "");
        if (frame.isBehind) continue;
        this.show(frame.rows.length > 0 || isDone);
        // The plots are drawn after this task. Resting for twice as long leaves the machine to the loop.
        await pause(0);
        await pause(Math.max(MILLISECONDS.frame, 2 * (performance.now() - began)));
      } catch (error) {
        if (!(error instanceof Refused && error.status === 429)) this.showLoss(error as Error);
        await pause(MILLISECONDS.retry);
      }
    }
  }

  private get hasEnded(): boolean {
    return this.rigs.every(({ summary }) => summary.ended);
  }

  private get safeInput(): string {
    const inputs = this.layout.panels.filter(({ kind }) => kind === "input");
    return inputs.map(({ name }, i) => `${name} ${formatNumber(this.layout.safeInput[i], 6)}`).join(", ");
  }

  private show(isNew: boolean): void {
    const { view, layout, toolbar } = this;
    const state = this.rigs[view.rig];
    const { ended, link, samples, standby } = state.summary;
    view.show(state, toolbar.seconds, !toolbar.isPaused && (isNew || samples === 0));
    if (this.banners.lost.textContent) return;
    const condition = conditionOf(state, layout);
    this.condition.show([condition]);
    document.title = `${condition[1] === "good" ? "" : `${condition[0]} · `}${layout.name} · Trimtab`;
    document.body.classList.remove("stale");
    setText(this.link, link);
    setText(this.banners.trouble, troubleOf(state, layout));
    const sent = samples > 0 && standby?.active !== false ? ` The safe input was sent: ${this.safeInput}.` : "";
    const ending = ended === "stopped" ? "The run was stopped." : "The run has finished.";
    setText(this.ending, ended && ended !== "lost" ? ending + sent : "");
    if (this.hasEnded) setText(this.banners.stop, "");
    view.isEnabled = !ended;
    this.stopButton.disabled = this.hasEnded;
    this.overview?.show(this.rigs, view.rig);
  }

  private showLoss(error: Error): void {
    const since = this.heardAt.toLocaleTimeString([], { hourCycle: "h23" });
    const reason = error instanceof Refused ? error.message : "The run may have ended, or may be going on unseen.";
    setText(this.banners.lost, `Connection lost. Nothing here has been updated since ${since}. ${reason}`);
    this.condition.show([["disconnected", "bad"]]);
    document.title = `disconnected · ${this.layout.name} · Trimtab`;
    document.body.classList.add("stale");
    this.view.isEnabled = false;
  }

  private select(rig: number): void {
    const [before, view] = [this.view, (this.views[rig] ??= new RigView(this.layout, rig))];
    before.health.element.replaceWith(view.health.element);
    before.plots.replaceWith(view.plots);
    before.side.replaceWith(view.side);
    this.view = view;
    this.show(true);
  }

  private async stop(rig?: number): Promise<void> {
    try {
      await ask("stop", { rig }, MILLISECONDS.patience);
      setText(this.banners.stop, "");
    } catch {
      setText(this.banners.stop, "The stop was not confirmed. Use Ctrl-C at the terminal, or the rig's own stop.");
    }
  }
}

try {
  const layout = await ask<Layout>("layout");
  const { rigs } = await ask<Frame>("frame", { rig: 0, row: Number.MAX_SAFE_INTEGER, notice: 0 });
  void new Page(layout, rigs).follow();
} catch {
  document.body.replaceChildren(banner("bad"));
  document.body.firstElementChild!.textContent = "Connection lost. Load the page again if the run is still going.";
}
