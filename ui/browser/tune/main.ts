// The tuning page.
import type { Changes, Design, Stability } from "../../tune/messages.js";
import { Badges, banner, button, el, setText } from "../dom.js";
import { ask, pause, Refused } from "../server.js";
import { Follower } from "./follower.js";
import { Knobs } from "./knobs.js";
import { Results, type Outcome } from "./results.js";

const MILLISECONDS = { check: 1000, patience: 5000, slow: 300 };
const LOST = "Connection lost: trimtab tune has ended, or cannot be reached. Nothing is flown or saved.";

class Page {
  private readonly knobs = new Knobs(() => this.follow());
  private readonly results = new Results();
  private readonly follower = new Follower({
    onOutcome: (outcome, hasNewFlight) => this.show(outcome, hasNewFlight),
    onFailure: (error) => this.fail(error),
  });
  private readonly name = el("h1");
  private readonly path = el("span.subtitle");
  private readonly state = new Badges();
  private readonly banners = { lost: banner("bad"), file: banner("bad"), design: banner("bad") };
  private readonly note = banner("plain", "status");
  private readonly buttons = {
    load: button("button", "Load the file", () => void this.load()),
    pin: button("button", "Pin", () => this.pin()),
    back: button("button", "Back to pinned", () => this.setValues(this.pinned.values)),
    revert: button("button", "Revert", () => this.setValues({})),
    save: button("button.primary", "Save", () => void this.save()),
  };
  private design!: Design;
  private outcome?: Outcome;
  /** The margins on show, which are the last design's until this one's arrive. */
  private stability: Outcome["stability"];
  private pinned: { outcome?: Outcome; values: Changes["values"] } = { values: {} };
  private slowTimer?: number;
  private isSaved = false;

  constructor(design: Design) {
    const { buttons, banners, knobs, results } = this;
    buttons.pin.title = "Keep this design's flight in grey, to compare others with";
    buttons.revert.title = "Go back to the values in the file";
    const title = el("div.title", this.name, this.state.element, this.path);
    const bar = el("header.bar", title, ...Object.values(buttons));
    const top = el("div.top", bar, ...Object.values(banners), this.note);
    document.body.replaceChildren(top, el("main.columns", knobs.element, results.element));
    addEventListener("beforeunload", (event) => this.changeCount > 0 && event.preventDefault());
    addEventListener("keydown", (event) => {
      if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      // A value that is still being typed is part of what is saved.
      document.activeElement?.dispatchEvent(new Event("change"));
      buttons.save.click();
    });
    this.take(design, {});
    this.pinned.values = knobs.values;
  }

  /** Notices when the file changes, and when the server goes. */
  async watch(): Promise<void> {
    for (;;) {
      await pause(MILLISECONDS.check);
      const { revision, path } = this.design;
      try {
        const hasChanged = await ask<boolean>("changed", { revision, values: {} }, MILLISECONDS.patience);
        if (this.banners.lost.textContent) this.follow();
        setText(this.banners.lost, "");
        if (revision !== this.design.revision || hasChanged !== this.buttons.load.hidden) continue;
        this.buttons.load.hidden = !hasChanged;
        const warning = `${path} has changed since it was read. Load it before saving; your changes stay.`;
        setText(this.banners.file, hasChanged ? warning : "");
      } catch (error) {
        if (!(error instanceof Refused && error.status === 429)) setText(this.banners.lost, LOST);
      }
    }
  }

  private get changes(): Changes {
    return { revision: this.design.revision, values: this.knobs.changes };
  }

  private get changeCount(): number {
    return Object.keys(this.knobs.changes).length;
  }

  private take(design: Design, values: Changes["values"]): void {
    this.design = design;
    setText(this.name, design.name);
    setText(this.path, design.path);
    setText(this.note, design.note ?? "");
    setText(this.banners.file, "");
    this.buttons.load.hidden = true;
    this.knobs.build(design.groups);
    this.setValues(values);
  }

  private setValues(values: Changes["values"]): void {
    this.knobs.values = values;
    this.follow();
  }

  private follow(): void {
    const { changeCount: count, buttons } = this;
    this.follower.follow(this.changes);
    this.results.element.ariaBusy = "true";
    this.expectFlight();
    if (count > 0) this.state.show([[`${count} unsaved`, "warn"]]);
    else this.state.show(this.isSaved ? [["saved", "good"]] : []);
    buttons.revert.disabled = count === 0;
    buttons.save.disabled = count === 0 && !this.design.isUnsaved;
  }

  /** Dims the plots if it is long in coming. */
  private expectFlight(): void {
    this.slowTimer ??= window.setTimeout(() => this.setOutdated(true), MILLISECONDS.slow);
  }

  private setOutdated(isOutdated: boolean): void {
    clearTimeout(this.slowTimer);
    this.slowTimer = undefined;
    this.results.element.classList.toggle("outdated", isOutdated);
  }

  private show(outcome: Outcome, hasNewFlight: boolean): void {
    const pinned = (this.pinned.outcome ??= outcome);
    this.outcome = outcome;
    this.stability = outcome.stability ?? this.stability;
    setText(this.banners.design, "");
    this.setOutdated(false);
    if (!this.follower.isCurrent(outcome)) this.expectFlight();
    this.results.element.classList.toggle("awaiting-margins", !outcome.stability);
    this.results.element.ariaBusy = String(!outcome.flight?.warnings);
    if (hasNewFlight) this.results.draw(outcome, pinned);
    this.results.write({ ...outcome, stability: this.stability }, pinned);
    if (outcome.flight?.warnings && !pinned.stability) void this.complete(pinned);
  }

  /** The sliders may have left the pinned design before its margins were known. */
  private async complete(pinned: Outcome): Promise<void> {
    pinned.stability = await ask<Stability>("stability", pinned.changes).catch(() => undefined);
    if (pinned.stability) this.results.write({ ...this.outcome!, stability: this.stability }, this.pinned.outcome!);
  }

  private fail(error: Error): void {
    this.setOutdated(true);
    if (error instanceof Refused) setText(this.banners.design, error.message);
    else setText(this.banners.lost, LOST);
  }

  private pin(): void {
    if (!this.outcome || !this.follower.isCurrent(this.outcome)) return;
    this.pinned = { outcome: this.outcome, values: this.knobs.values };
    this.show(this.outcome, true);
  }

  private async load(): Promise<void> {
    await this.exchange("load", {}, (design) => this.take(design, this.knobs.changes));
  }

  private async save(): Promise<void> {
    const sent = this.knobs.values;
    await this.exchange("save", this.changes, (design) => {
      const movedSince = Object.entries(this.knobs.values).filter(([name, value]) => sent[name] !== value);
      this.isSaved = true;
      this.take(design, Object.fromEntries(movedSince));
    });
  }

  private async exchange(route: string, body: object, onDesign: (design: Design) => void): Promise<void> {
    try {
      onDesign(await ask<Design>(route, body));
    } catch (error) {
      if (error instanceof Refused) setText(this.banners.file, error.message);
      else setText(this.banners.lost, LOST);
    }
  }
}

try {
  void new Page(await ask<Design>("load")).watch();
} catch (error) {
  const failure = banner("bad");
  failure.textContent = error instanceof Refused ? error.message : LOST;
  document.body.replaceChildren(failure);
}
