// Follows the sliders: a quick flight at once, the margins when they rest, and then the flight of the compiled controller.
import type { Changes, Flight, Stability } from "../../tune/messages.js";
import { ask, pause, Refused } from "../server.js";
import type { Outcome } from "./results.js";

const MILLISECONDS = { beforeMargins: 50, beforeCompiling: 500, patience: 1500 };
const OVERTAKEN = 409;

export interface Listener {
  /** An outcome fills up as its parts arrive. */
  onOutcome(outcome: Outcome, hasNewFlight: boolean): void;
  onFailure(error: Error): void;
}

export class Follower {
  private wanted?: Changes;
  private isFlying = false;

  constructor(private readonly listener: Listener) {}

  /** Whether the sliders are still where they were for this outcome. */
  isCurrent({ changes }: Outcome): boolean {
    return changes === this.wanted;
  }

  follow(changes: Changes): void {
    this.wanted = changes;
    if (!this.isFlying) void this.flyOn();
  }

  /** Skips whatever the sliders pass while a flight is worked out, and does not wait long for one. */
  private async flyOn(): Promise<void> {
    this.isFlying = true;
    for (let flown; flown !== this.wanted;) {
      const changes: Changes = (flown = this.wanted!);
      await new Promise<void>((flew) => {
        setTimeout(flew, MILLISECONDS.patience);
        void this.study(changes, flew).finally(flew);
      });
    }
    this.isFlying = false;
  }

  private async study(changes: Changes, flew: () => void): Promise<void> {
    const { onOutcome, onFailure } = this.listener;
    const outcome: Outcome = { changes };
    const isWanted = (): boolean => this.isCurrent(outcome);
    try {
      outcome.flight = await ask<Flight>("flight", changes);
      onOutcome(outcome, true);
      flew();
      await pause(MILLISECONDS.beforeMargins);
      if (!isWanted()) return;
      outcome.stability = await ask<Stability>("stability", changes);
      if (!isWanted()) return;
      onOutcome(outcome, false);
      await pause(MILLISECONDS.beforeCompiling);
      if (!isWanted()) return;
      outcome.flight = await ask<Flight>("compiled", changes);
      if (isWanted()) onOutcome(outcome, true);
    } catch (error) {
      if (!isWanted()) return;
      if (!(error instanceof Refused && error.status === OVERTAKEN)) return onFailure(error as Error);
      // Another page has had its turn.
      await pause(MILLISECONDS.patience * Math.random());
      if (isWanted()) this.follow({ ...changes });
    }
  }
}
