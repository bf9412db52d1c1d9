import { z } from "zod";
import { STATUSES } from "../controller/types.js";
import { InputError } from "../errors.js";
import type { Change } from "../links/change.js";
import type { Command } from "../links/link.js";
import type { PeerListener, Peers } from "../links/peers.js";
import type { LoopSummary } from "./loop-options.js";
import type { RunLog } from "./run-log.js";
import type { Session } from "./session.js";
import { Standby } from "./standby.js";

/** What it needs of its control loop. */
interface Loop {
  notice(text: string): void;
  guard<Result>(action: () => Result): Result | undefined;
  peers(): Peers | undefined;
  lastCommand(): Command | undefined;
  take(change: Change): void;
  resumeAfter(command: Command): void;
  answerNow(): void;
}

const count = z.int().nonnegative();
const handoverSchema = z.object({
  session: z.unknown(),
  command: z
    .object({ session: count.optional(), status: z.enum(STATUSES), plan: z.array(z.array(z.number())).min(1) })
    .optional()
    .catch(undefined),
});

/**
 * A control loop's part in handing over. The active one gives its running state to a standby, which from there solves
 * every sample too. So the answer that it has ready is the one that the active controller failed to send.
 */
export class Succession implements PeerListener {
  private readonly standby?: Standby;
  /** The last answer was never sent, so the controller has yet to learn what the device was given. */
  private isUnsent = false;
  private wasActive = false;
  private takeovers = 0;
  private followed = 0;

  constructor(
    readonly isStandby: boolean,
    private readonly session: Session,
    private readonly log: RunLog | undefined,
    private readonly loop: Loop,
  ) {
    if (isStandby) this.standby = new Standby(session.controller.model, () => loop.peers()!);
  }

  get isFollowing(): boolean {
    return this.isStandby && !this.loop.peers()?.isActive;
  }

  measured(starting: boolean): void {
    if (this.isFollowing) this.standby!.measured(starting);
  }

  sent(): void {
    this.isUnsent = this.isFollowing;
  }

  beforeStep(starting: boolean): void {
    const { session } = this;
    if (this.isFollowing) this.followed++;
    if (!this.isUnsent || starting) return;
    const u = this.standby!.inputFor(session.seq!) ?? session.firstInput;
    if (session.follow(u)) this.log?.write({ type: "followed", u });
  }

  /** What went unanswered before the link broke may have been answered since. */
  reconnected(): void {
    this.standby?.rest();
  }

  end(): void {
    this.standby?.end();
  }

  summary(): LoopSummary["standby"] {
    const { takeovers, followed } = this;
    return this.standby && { active: !this.isFollowing, takeovers, followed };
  }

  commanded(command: Command): void {
    this.standby!.commanded(command);
  }

  announced(online: boolean): void {
    this.standby?.announced(online);
  }

  save(): unknown {
    return this.loop.guard(() => ({ session: this.session.save(), command: this.loop.lastCommand() }));
  }

  restore(state: unknown, since: Change[]): void {
    const { loop, session } = this;
    loop.guard(() => {
      try {
        const { data } = handoverSchema.safeParse(state);
        const isResumed = session.restore(data?.session);
        this.log?.write({ type: "state", state: data!.session });
        if (isResumed) {
          const plan = data!.command?.plan ?? [session.lastInput];
          const command: Command = {
            seq: session.seq!,
            session: data!.command?.session,
            status: data!.command?.status ?? "solved",
            plan,
          };
          this.standby!.remember(command);
          loop.resumeAfter(command);
        }
        since.forEach((change) => loop.take(change));
        loop.notice("following the active controller");
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        loop.notice(`the active controller's state is left out: ${error.message}`);
      }
    });
  }

  roleChanged(): void {
    const { loop } = this;
    this.standby!.rest();
    loop.guard(() => {
      if (this.isFollowing) return loop.notice("another controller has taken over; standing by");
      if (this.wasActive) return;
      loop.answerNow();
      this.takeovers++;
      loop.notice(`sample ${this.session.seq}: no controller answers, so this one has taken over`);
    });
    this.wasActive = !this.isFollowing;
  }
}
