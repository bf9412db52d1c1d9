import type { MqttAddress } from "../address.js";
import type { Change } from "../change.js";
import type { Layout } from "../layout.js";
import { deliver, Drop, type LinkListener, type ToController } from "../link.js";
import type { PeerListener, Peers } from "../peers.js";
import type { Connection } from "./connection.js";
import { Election } from "./election.js";
import { decodeCommand, decodePeerMessage, decodeStatus, MAX_PAYLOAD_BYTES, type PeerMessage } from "./payloads.js";
import { Presence } from "./presence.js";

/** Of the changes that come while a standby waits for the running state. */
const MOST_REMEMBERED = 100;

/** A controller's dealings with the others on its prefix: who is active, and what a standby must know. */
export class Council implements Peers {
  readonly election: Election;
  private readonly presence: Presence;
  /** The controller whose state a standby last took. */
  private followed?: string;
  private sinceAsking?: Change[];

  constructor(
    address: MqttAddress,
    layout: Layout,
    private readonly connection: Connection,
    private readonly link: LinkListener<ToController>,
    private readonly peers?: PeerListener,
  ) {
    this.election = new Election(address.name, this.isStandby, {
      call: (type) => this.say({ type }),
      won: () => this.won(),
      lost: () => this.lost(),
    });
    this.presence = new Presence(address, layout, this.election.id, this.isStandby ? undefined : connection);
  }

  get isActive(): boolean {
    return this.election.isActive;
  }

  /** On each new connection. */
  async join(roundTrip: number): Promise<void> {
    await this.election.join(roundTrip, !this.connection.abilities.retain);
    if (!this.isStandby) this.connection.unsubscribe("command");
    else if (!this.isActive) this.askForState();
  }

  leave(): Promise<void> {
    this.election.interrupt();
    return this.presence.withdraw(this.isActive);
  }

  takeOver(isWanted: () => boolean): void {
    this.election.takeOver(isWanted);
  }

  share(change: Change): void {
    // One that may yet be turned away must not steer the plant of the one that is there.
    if (!this.isActive && this.followed === undefined) return;
    this.say({ type: "change", data: change });
    this.noteChange(change);
  }

  noteChange(change: Change): void {
    if ((this.sinceAsking?.push(change) ?? 0) > MOST_REMEMBERED) this.sinceAsking!.shift();
  }

  receiveStatus(payload: Buffer): void {
    const status = decodeStatus(payload);
    if (status instanceof Drop) return;
    const isOnline = status.state === "online";
    this.election.announced(isOnline ? status : undefined);
    if (!this.isActive) this.peers?.announced(isOnline);
    // Later, since a claim that has already arrived may be next.
    else if (!isOnline) setImmediate(() => this.isActive && !this.election.isLeaving && this.presence.announce());
  }

  receiveCommand(payload: Buffer): void {
    const command = this.isActive ? undefined : decodeCommand(payload);
    if (!command || command instanceof Drop) return;
    if (command.status !== "stopped") this.election.rivalActs();
    if (this.isStandby) this.peers!.commanded(command);
  }

  receive(payload: Buffer): void {
    const message = decodePeerMessage(payload);
    if (message instanceof Drop) return;
    const { type, id, to, data } = message;
    if (type === "ask" || type === "here" || type === "claim") this.election.heard(type, id);
    if (id === this.election.id) return;
    if (type === "claim" && this.isStandby && !this.isActive && id !== this.followed) this.askForState();
    if (type === "follow" && this.isActive && this.peers) this.say({ type: "state", to: id, data: this.peers.save() });
    if (type === "state" && to === this.election.id) this.takeState(id, data);
    if (type === "change" && typeof data === "object" && data !== null && !("measurement" in data)) {
      if (!deliver<ToController>(this.link, data as Change)) this.noteChange(data as Change);
    }
  }

  private get isStandby(): boolean {
    return this.peers?.isStandby ?? false;
  }

  private say(message: Omit<PeerMessage, "id">): void {
    const payload = Buffer.from(JSON.stringify({ ...message, id: this.election.id }));
    if (payload.length <= MAX_PAYLOAD_BYTES) this.connection.publish("controllers", payload);
    else
      this.link.warning(`a standby cannot be told of this ${message.type}, which is over ${MAX_PAYLOAD_BYTES} bytes`);
  }

  private askForState(): void {
    this.sinceAsking = [];
    this.say({ type: "follow" });
  }

  private takeState(from: string, state: unknown): void {
    const since = this.sinceAsking;
    if (!since || this.isActive) return;
    this.sinceAsking = undefined;
    this.followed = from;
    this.peers!.restore(state, since);
  }

  private won(): void {
    this.sinceAsking = this.followed = undefined;
    // The command is more urgent than the status.
    if (this.isStandby) this.peers!.roleChanged();
    this.presence.announce();
  }

  private lost(): void {
    void this.presence.withdraw(false);
    if (!this.isStandby) return this.link.failed(new Error("another controller has taken over, so this one gave way"));
    this.peers!.roleChanged();
    this.askForState();
  }
}
