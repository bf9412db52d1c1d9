// A setting of the running controller. Nothing is sent until Enter or its button is pressed.
import type { Cell, FieldTitle } from "../../live/messages.js";
import { button, el, withAttributes } from "../dom.js";
import { editable, typedNumber } from "../numbers.js";

/** Resolves to the number of samples that came before the change. */
export type Send = (value: Cell | true) => Promise<number>;

export class Box {
  readonly element: HTMLFormElement;
  readonly input: HTMLInputElement;
  private value: Cell = null;
  private samples = 0;
  /** A change acts from the next sample, which on a slow plant may be minutes away. */
  private sent?: { value: Cell; after: number };

  constructor(
    label: string,
    private readonly title: FieldTitle,
    private readonly send: Send,
    private readonly complain: (text: string) => void,
  ) {
    const input = (this.input = withAttributes(el("input"), {
      "aria-label": title.name,
      autocomplete: "off",
      spellcheck: "false",
      enterkeyhint: "send",
      placeholder: this.isLimit ? "none" : title.role === "manual" ? "auto" : "",
    }));
    input.readOnly = title.locked !== undefined;
    const confirm = withAttributes(
      button("button.confirm", "Set", () => this.submit()),
      { tabindex: "-1" },
    );
    this.element = el("form.box", el("label", el("span", label), input), confirm);
    this.element.classList.add(title.role);
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      this.submit();
    });
    input.addEventListener("focus", () => {
      this.show(this.value, this.samples);
      if (title.locked) complain(title.locked);
      else input.select();
    });
    input.addEventListener("blur", () => title.locked && complain(""));
    input.addEventListener("input", () => this.element.classList.add("edited"));
    input.addEventListener("keydown", ({ key }) => key === "Escape" && this.settle());
  }

  /** The value in force, or the one that is about to be. */
  get shown(): Cell {
    return this.sent ? this.sent.value : this.value;
  }

  show(value: Cell, samples: number): void {
    [this.value, this.samples] = [value, samples];
    if (this.sent && samples > this.sent.after) this.sent = undefined;
    this.element.classList.toggle("waiting", this.sent !== undefined && this.sent.value !== value);
    const hasFocus = document.activeElement === this.input;
    const text = editable(this.shown, !hasFocus);
    if (this.element.classList.contains("edited") || this.input.value === text) return;
    this.input.value = text;
    if (hasFocus) this.input.select();
  }

  /** `expected` is shown until the next sample tells. */
  async set(value: Cell | true, expected: Cell): Promise<void> {
    try {
      this.sent = { value: expected, after: await this.send(value) };
      this.settle();
    } catch (error) {
      this.refuse(error as Error);
    }
  }

  private get isLimit(): boolean {
    return /^(min|max)/.test(this.title.role);
  }

  private submit(): void {
    if (!this.element.classList.contains("edited")) return;
    try {
      const value = typedNumber(this.input.value, this.isLimit || this.title.role === "manual");
      void this.set(value, value);
    } catch (error) {
      this.refuse(error as Error);
    }
  }

  private refuse({ message }: Error): void {
    this.input.setAttribute("aria-invalid", "true");
    this.complain(message);
  }

  private settle(): void {
    this.element.classList.remove("edited");
    this.input.removeAttribute("aria-invalid");
    this.complain("");
    this.show(this.value, this.samples);
    if (document.activeElement === this.input) this.input.select();
  }
}
