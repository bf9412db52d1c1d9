// The sliders, each with a box for an exact value.
import type { Changes, KnobGroup, KnobTitle } from "../../tune/messages.js";
import { el, withAttributes } from "../dom.js";
import { editable, typedNumber } from "../numbers.js";
import { scaleFor, type Scale } from "./scale.js";

type Values = Changes["values"];

class Knob {
  readonly element: HTMLElement;
  value: number | null = null;
  private readonly slider: HTMLInputElement;
  private readonly box: HTMLInputElement;
  private scale!: Scale;
  private text = "";

  constructor(
    readonly title: KnobTitle,
    onInput: () => void,
  ) {
    const { name, label, empty = "" } = title;
    const slider = (this.slider = withAttributes(el("input"), { type: "range", "aria-label": name }));
    const box = (this.box = withAttributes(el("input"), { "aria-label": `${name} value`, placeholder: empty }));
    this.element = el("div.knob", withAttributes(el("label", label), { title: name }), slider, box);
    slider.addEventListener("input", () => {
      this.show(this.scale.valueAt(slider.valueAsNumber));
      onInput();
    });
    box.addEventListener("focus", () => box.select());
    box.addEventListener("change", () => {
      try {
        this.set(box.value === this.text ? this.value : typedNumber(box.value, empty !== ""));
        onInput();
      } catch (error) {
        box.setAttribute("aria-invalid", "true");
        box.setCustomValidity((error as Error).message);
        box.reportValidity();
      }
    });
    this.set(title.value);
  }

  set(value: number | null): void {
    const { slider, title } = this;
    this.scale = scaleFor(title.scale, value);
    slider.max = String(this.scale.last);
    slider.valueAsNumber = value === null ? this.scale.last : Math.round(this.scale.positionOf(value));
    // A limit that does not exist has no size to slide about, until one is typed.
    slider.disabled = value === null && !("step" in title.scale);
    this.show(value);
  }

  private show(value: number | null): void {
    const { box, title } = this;
    this.value = value;
    box.value = this.text = editable(value, true);
    box.title = editable(value);
    box.removeAttribute("aria-invalid");
    box.setCustomValidity("");
    this.slider.setAttribute("aria-valuetext", box.value || box.placeholder);
    this.element.classList.toggle("changed", value !== title.value);
  }
}

/** A group's knobs. Where they are of a kind, one more scales them all, and shows the largest. */
class Group {
  readonly element: HTMLDetailsElement;
  readonly knobs: Knob[];
  private readonly all?: Knob;
  private shares: number[] = [];

  constructor({ title, note, isOpen, scalesTogether, knobs }: KnobGroup, onInput: () => void) {
    const changed = (): void => {
      this.followKnobs();
      onInput();
    };
    this.knobs = knobs.map((knob) => new Knob(knob, changed));
    if (scalesTogether && knobs.length > 1) {
      const largest = knobs.reduce((most, knob) => (knob.value! > most.value! ? knob : most));
      this.all = new Knob({ ...largest, name: `all ${title.toLowerCase()}`, label: "all" }, () => {
        this.scaleKnobs(largest.value!);
        onInput();
      });
      this.all.element.classList.add("all");
    }
    const rows = this.knobs.map(({ element }) => element);
    this.element = el("details", el("summary", title), note && el("p", note), this.all?.element, ...rows);
    this.element.open = isOpen;
    this.followKnobs();
  }

  followKnobs(): void {
    const largest = Math.max(...this.knobs.map(({ value }) => value ?? 0));
    this.shares = this.knobs.map(({ value }) => (largest > 0 ? value! / largest : 1));
    this.all?.set(largest);
  }

  private scaleKnobs(written: number): void {
    const largest = this.all!.value!;
    this.knobs.forEach((knob, i) => {
      const [value, was] = [this.shares[i] * largest, knob.title.value!];
      const isAsWritten = largest === written && Math.abs(value - was) <= 1e-9 * was;
      knob.set(isAsWritten ? was : this.shares[i] === 1 ? largest : Number(value.toPrecision(3)));
    });
  }
}

export class Knobs {
  readonly element = withAttributes(el("aside.card"), { "aria-label": "Design" });
  private groups: Group[] = [];

  constructor(private readonly onInput: () => void) {}

  /** Every knob's value. */
  get values(): Values {
    return Object.fromEntries(this.all.map(({ title, value }) => [title.name, value]));
  }

  /** A knob that is not named goes back to the file's value. */
  set values(values: Values) {
    for (const knob of this.all) knob.set(knob.title.name in values ? values[knob.title.name] : knob.title.value);
    for (const group of this.groups) group.followKnobs();
  }

  /** Those that differ from the file's. */
  get changes(): Values {
    const changed = this.all.filter(({ title, value }) => value !== title.value);
    return Object.fromEntries(changed.map(({ title, value }) => [title.name, value]));
  }

  /** Keeps the place of the focus, and which groups are open. */
  build(groups: KnobGroup[]): void {
    const { element } = this;
    const [focused, scrolled] = [document.activeElement?.getAttribute("aria-label"), element.scrollTop];
    const wasOpen = new Map(this.groups.map((group) => [group.element.firstChild!.textContent, group.element.open]));
    this.groups = groups.map(
      (group) => new Group({ ...group, isOpen: wasOpen.get(group.title) ?? group.isOpen }, this.onInput),
    );
    element.replaceChildren(...this.groups.map((group) => group.element));
    element.scrollTop = scrolled;
    [...element.querySelectorAll("input")].find((input) => input.getAttribute("aria-label") === focused)?.focus();
  }

  private get all(): Knob[] {
    return this.groups.flatMap(({ knobs }) => knobs);
  }
}
