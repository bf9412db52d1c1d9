// Building the page. A string is always text, never markup.

export type Child = Node | string | false | undefined;

/** `kind` is a tag and its classes, as in `div.card.wide`. */
export function el<Tag extends keyof HTMLElementTagNameMap>(
  kind: Tag | `${Tag}.${string}`,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const [tag, ...classes] = kind.split(".");
  const element = document.createElement(tag as Tag);
  element.classList.add(...classes);
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

export function withAttributes<Kind extends Element>(element: Kind, attributes: Record<string, string>): Kind {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

export function button(kind: "button" | `button.${string}`, text: string, onClick: () => void): HTMLButtonElement {
  const element = withAttributes(el<"button">(kind, text), { type: "button" });
  element.addEventListener("click", onClick);
  return element;
}

/** Leaves equal text alone, so that a selection survives and a screen reader does not repeat it. */
export function setText(element: HTMLElement, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export type Tone = "good" | "warn" | "bad" | "plain";

export function setTone(element: HTMLElement, tone: Tone): void {
  if (element.dataset.tone !== tone) element.dataset.tone = tone;
}

/** A line that is hidden while it has nothing to say. */
export function banner(tone: Tone, role: "alert" | "status" = "alert"): HTMLElement {
  return withAttributes(el("p.banner"), { role, "data-tone": tone });
}

/** A headline figure. */
export class Fact {
  private readonly value = el("b");
  private readonly detail = el("span");
  readonly element: HTMLElement;

  constructor(label: string) {
    this.element = el("div.fact", el("dt", label), el("dd", this.value, this.detail));
  }

  show(value: string, detail: string, tone: Tone = "plain"): void {
    setText(this.value, value);
    setText(this.detail, detail);
    setTone(this.element, tone);
  }
}

/** The small labels beside a title. */
export class Badges {
  readonly element = el("span.badges");
  private shown = "";

  show(badges: [text: string, tone: Tone][]): void {
    if (this.shown === String(badges)) return;
    this.shown = String(badges);
    const made = badges.map(([text, tone]) => withAttributes(el("span.badge", text), { "data-tone": tone }));
    this.element.replaceChildren(...made);
  }
}
