import type { Controller } from "../../controller/controller.js";
import { InputError } from "../../errors.js";
import type { ManualMessage } from "../../links/change.js";
import type { LimitSetting } from "./limits.js";
import { placeOfName } from "./message.js";

/** The inputs that an operator has taken from the controller. They stay so when the device restarts. */
export class ManualSetting {
  /** Where each input is to be. `true` is wherever the next sample finds it. */
  private readonly goals: (number | boolean)[];
  private hasChanged = false;

  constructor(
    private readonly controller: Controller,
    private readonly limits: LimitSetting,
  ) {
    this.goals = controller.model.inputs.map(() => false);
  }

  get isInUse(): boolean {
    return this.goals.some((goal) => goal !== false);
  }

  take(message: ManualMessage): ManualMessage {
    const goals = Object.entries(message).map(([name, goal]) => {
      const input = placeOfName("manual", name, this.controller.model.inputs);
      const { min, max } = this.limits.boundsOf(input);
      if (typeof goal === "number" && (goal < min || goal > max)) {
        throw new InputError(`manual.${name} is ${goal}, outside its limits of ${min} to ${max}`);
      }
      return { input, goal: goal ?? false };
    });
    for (const { input, goal } of goals) this.goals[input] = goal;
    this.hasChanged = true;
    return message;
  }

  /** `last` is the input that the plant has. */
  update(starting: boolean, last: readonly number[]): void {
    const { goals } = this;
    if (!this.hasChanged && !starting) return;
    this.hasChanged = false;
    goals.forEach((goal, input) => goal === true && (goals[input] = last[input]));
    this.controller.setManual(goals.map((goal) => (typeof goal === "number" ? goal : null)));
  }

  standing(): ManualMessage {
    const entries = this.controller.model.inputs.map(({ name }, input) => {
      const goal = this.goals[input];
      const { min, max } = this.limits.boundsOf(input);
      return [name, typeof goal === "number" ? Math.min(Math.max(goal, min), max) : goal] as const;
    });
    return Object.fromEntries(entries);
  }
}
