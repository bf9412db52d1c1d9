import type { Controller } from "../../controller/controller.js";
import type { ReferenceChange } from "../../controller/description.js";
import { InputError } from "../../errors.js";
import type { ReferenceParts, ReferencesMessage } from "../../links/change.js";
import { everyValue, readMessage, writeMessage } from "./message.js";
import { Timeline, type Moment } from "./timeline.js";

const PARTS = ["state", "output", "input"] as const;

type Parts = Partial<Record<(typeof PARTS)[number], number[]>>;

/** Keeps the parts in the order in which they were set, since a state reference may also set the outputs'. */
function merge(earlier: Parts, later: Parts): Parts {
  return { ...Object.fromEntries(Object.entries(earlier).filter(([part]) => !(part in later))), ...later };
}

const oneByOne = (parts: Parts): Parts[] => Object.entries(parts).map(([part, values]) => ({ [part]: values }));

/** The references of a run. */
export class ReferenceSetting {
  private readonly timeline: Timeline<Parts>;

  constructor(
    private readonly controller: Controller,
    changes: readonly ReferenceChange[],
  ) {
    const script = changes.map(({ step, ...given }) => ({ step, parts: given }));
    this.timeline = new Timeline<Parts>({
      name: "references",
      sampleTime: controller.model.sampleTime,
      initial: {},
      script,
      merge,
    });
  }

  take(given: ReferencesMessage): ReferencesMessage {
    const standing = { ...this.timeline.pending };
    const message = readMessage<ReferenceParts, Parts>("reference", given, (parts, place) =>
      this.read(parts, place, standing),
    );
    this.timeline.add(message);
    return writeMessage(message, (parts) => parts);
  }

  update(moment: Moment): void {
    const { controller, timeline } = this;
    if (!timeline.advance(moment)) return;
    for (const part of oneByOne(timeline.inForce)) controller.setReference(part);
    controller.scheduleReferences(timeline.coming(moment.seq).map(({ step, parts }) => ({ ...parts, step })));
  }

  standing(): ReferencesMessage[] {
    const { model, reference } = this.controller;
    const { parts, preview } = this.timeline.standing;
    const shown = PARTS.filter((part) => part !== "state" || !model.hidesStates);
    const present = Object.fromEntries(shown.map((part) => [part, [...reference[part]]]));
    return [writeMessage({ parts: present, preview }, (ahead) => ahead), ...oneByOne(parts)];
  }

  /** Spells out every value, and brings `standing` up to date. */
  private read(given: ReferenceParts, place: string, standing: Parts): Parts {
    const { model, reference } = this.controller;
    if (given.state && model.hidesStates) {
      throw new InputError(`${place}.state: the plant is a transfer function, which shows no states; give output`);
    }
    const parts: Parts = {};
    for (const part of PARTS) {
      if (given[part] === undefined) continue;
      const values = everyValue(`${place}.${part}`, given[part], model[`${part}s`], standing[part] ?? reference[part]);
      parts[part] = standing[part] = values;
    }
    return parts;
  }
}
