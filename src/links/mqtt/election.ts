// One controller to a prefix. The broker puts the messages of PREFIX/controllers in one order, and the last claim wins.
import { randomBytes } from "node:crypto";
import { InputError } from "../../errors.js";

/** How long a controller that the status calls online has to show that it is, on top of a few round trips. */
const ROLL_CALL = { milliseconds: 250, roundTrips: 4 };

/** `ask`: is anyone in control? `here`: I am. `claim`: from now on I am. */
export type Call = "ask" | "here" | "claim";

export interface ElectionEvents {
  call(call: Call): void;
  /** It has become the active one, or says so again on a new connection. */
  won(): void;
  lost(): void;
}

export class Election {
  readonly id = randomBytes(6).toString("hex");
  isActive = false;
  /** Whether the broker has ever passed one of its own calls back. */
  hearsItself = false;
  /** It is signing off, so it stands in no successor's way. */
  isLeaving = false;
  /** Its own claim is still on its way, so any claim that it hears meanwhile is an earlier one. */
  private isClaiming = false;
  private isRivalAnnounced = false;
  private rollCall?: { mustWait: boolean; end(isTaken?: boolean): void };
  private isWanted?: () => boolean;

  constructor(
    private readonly name: string,
    private readonly isStandby: boolean,
    private readonly events: ElectionEvents,
  ) {}

  /**
   * On each new connection. A dead controller's status is offline, so its successor starts after one round trip. A
   * frozen one's is not yet, and only its silence tells. `mustWait` is for a broker that retains no status.
   */
  async join(roundTrip: number, mustWait: boolean): Promise<void> {
    const wasActive = this.isActive;
    this.isActive = this.isClaiming = false;
    this.isWanted = undefined;
    const isTaken = await this.callRoll(ROLL_CALL.milliseconds + ROLL_CALL.roundTrips * roundTrip, mustWait);
    if (isTaken === undefined) return void (this.isActive = wasActive);
    if (this.isStandby && !this.hearsItself) {
      throw new Error(`${this.name}: a standby needs the broker's leave to read and write PREFIX/controllers`);
    }
    if (!isTaken && (wasActive || !this.isStandby)) {
      // It does not wait to hear its claim, which an access list that is older than the topic never passes on.
      this.claim();
      this.win();
    } else if (wasActive) this.events.lost();
    else if (!this.isStandby) {
      throw new InputError(
        `${this.name}: another controller is already running on this prefix; ` +
          "stop it, choose another prefix, or add --standby to wait as its spare",
      );
    }
  }

  /** The connection is gone, and with it any call that was under way. */
  interrupt(): void {
    this.isRivalAnnounced = false;
    this.rollCall?.end();
  }

  takeOver(isWanted: () => boolean): void {
    if (this.isActive || this.isClaiming || this.rollCall) return;
    this.isWanted = isWanted;
    this.events.call("ask");
  }

  /** The status names a controller that is online, or none. */
  announced(online: { id?: unknown } | undefined): void {
    this.isRivalAnnounced = online !== undefined && online.id !== this.id;
  }

  /** Another controller shows that it is in charge. */
  rivalActs(): void {
    // A standby's roll call is also its proof that a claim would get through.
    if (this.hearsItself || !this.isStandby) this.rollCall?.end(true);
  }

  heard(call: Call, id: string): void {
    if (id === this.id) return this.heardItself(call);
    if (call === "ask") return void (this.isActive && !this.isLeaving && this.events.call("here"));
    this.rivalActs();
    if (call !== "claim" || this.isClaiming) return;
    this.isWanted = undefined;
    if (!this.isActive) return;
    this.isActive = false;
    this.events.lost();
  }

  /** Whether another controller is in charge; `undefined` if the connection went first. */
  private callRoll(milliseconds: number, mustWait: boolean): Promise<boolean | undefined> {
    return new Promise((resolve) => {
      const end = (isTaken?: boolean): void => {
        clearTimeout(timer);
        if (this.rollCall?.end === end) this.rollCall = undefined;
        resolve(isTaken);
      };
      // After a stall of this process, what arrived meanwhile is read before silence is judged.
      const timer = setTimeout(() => setImmediate(end, false), milliseconds);
      this.rollCall = { mustWait, end };
      this.events.call("ask");
    });
  }

  private heardItself(call: Call): void {
    this.hearsItself = true;
    if (call === "claim") {
      this.isClaiming = false;
      if (!this.isActive) this.win();
    } else if (call === "ask") {
      if (this.rollCall && !this.rollCall.mustWait && !this.isRivalAnnounced) this.rollCall.end(false);
      if (this.isWanted?.()) this.claim();
      this.isWanted = undefined;
    }
  }

  private claim(): void {
    this.isClaiming = true;
    this.events.call("claim");
  }

  private win(): void {
    this.isActive = true;
    this.events.won();
  }
}
