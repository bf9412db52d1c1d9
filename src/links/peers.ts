// What a control loop needs of a link on which other controllers may appear.
import type { Change } from "./change.js";
import type { Command, ControllerLink } from "./link.js";

export interface PeerListener {
  /** Follow the controller that is there, in place of refusing to start beside it. */
  readonly isStandby: boolean;
  /** On a standby: a command of the active controller. */
  commanded(command: Command): void;
  /** On a standby: the broker says that a controller has gone, or that one is there. */
  announced(online: boolean): void;
  /** On the active controller: its running state, as JSON data, for a standby that asks. */
  save(): unknown;
  /** On a standby: that state, and the changes heard since it was asked for, which it may lack. */
  restore(state: unknown, since: Change[]): void;
  /** A standby has taken over, or has been relieved. */
  roleChanged(): void;
}

export interface Peers {
  /** Only the active controller's commands leave. */
  readonly isActive: boolean;
  /** Takes over, unless `isWanted` has turned false once all that the broker was holding has been read. */
  takeOver(isWanted: () => boolean): void;
  /** Tells the others of a change that did not come through the broker. */
  share(change: Change): void;
}

export type SharedLink = ControllerLink & { readonly peers?: Peers };
