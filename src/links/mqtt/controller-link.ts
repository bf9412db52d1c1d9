import type { Playout } from "../../controller/types.js";
import type { MqttAddress } from "../address.js";
import { CHANGE_KINDS, type ChangeKind } from "../change.js";
import type { Layout } from "../layout.js";
import { deliver, Drop, type Command, type LinkListener, type ToController } from "../link.js";
import type { PeerListener, SharedLink } from "../peers.js";
import { Connection } from "./connection.js";
import { Council } from "./council.js";
import { decodeChange, decodeMeasurement, encodeCommand, rehearsePayloads } from "./payloads.js";
import { WILL } from "./presence.js";

const RETAINED = new Drop("retained", "a retained measurement, whose age is unknown");
const RETAINED_STOP = new Drop("refused", "a retained stop, which would end every run; clear it");
/** The buffer of Arduino's PubSubClient, which drops a longer packet without a word. */
const SMALL_CLIENT_BYTES = 256;
const PACKET_HEADER_BYTES = 7;
const STALL_MILLISECONDS = 20;

const NEEDED = { measurement: 0, reference: 1, limits: 1 } as const;
const OF_PEERS = { status: 0, command: 0, controllers: 0 } as const;
const OTHER_CHANGES = Object.fromEntries(
  CHANGE_KINDS.filter((kind) => !(kind in NEEDED)).map((kind) => [kind, 1 as const]),
);

export class MqttControllerLink implements SharedLink {
  readonly name: string;
  readonly playout?: Playout;
  peers?: Council;
  private connection?: Connection;
  private listener!: LinkListener<ToController>;
  /** Until it is settled who answers, the newest measurement waits here. */
  private joining?: { measurement?: Buffer } = {};
  private newest?: Command;
  private lastRead = 0;
  private longestCommand = 0;
  private hasWarned = false;
  /** What the broker has retained, or may have, on each topic of settings. */
  private readonly lastRetained = new Map<string, Buffer>();
  private readonly lastLive = new Map<string, Buffer>();

  constructor(
    private readonly address: MqttAddress,
    private readonly layout: Layout,
    private readonly peerListener?: PeerListener,
  ) {
    this.name = address.name;
    if (address.plan) this.playout = { planSteps: Math.min(address.plan, layout.horizon), heldSamples: 0 };
    rehearsePayloads(layout);
  }

  get commandAdvice(): string {
    const topic = `${this.address.prefix}/command`;
    const bytes = this.longestCommand + Buffer.byteLength(topic) + PACKET_HEADER_BYTES;
    const access = `check that the broker's access list lets this user write ${topic}, and that the device subscribes to it`;
    if (!this.peers?.election.hearsItself)
      return `the broker has passed on nothing that this controller wrote: ${access}`;
    const size = `; a command is ${bytes} bytes, and if that is too long for the device or the broker, add plan=3&digits=6 to the link`;
    return bytes > SMALL_CLIENT_BYTES ? access + size : access;
  }

  open(listener: LinkListener<ToController>): Promise<void> {
    const { address, layout, peerListener } = this;
    const isStandby = peerListener?.isStandby;
    this.listener = listener;
    this.connection = new Connection(address, {
      subscriptions: isStandby ? { ...NEEDED, ...OF_PEERS } : NEEDED,
      extras: isStandby ? OTHER_CHANGES : { ...OTHER_CHANGES, ...OF_PEERS },
      will: isStandby ? undefined : WILL,
      settle: (roundTrip) => this.join(roundTrip),
      interrupted: () => {
        this.joining = {};
        this.peers!.election.interrupt();
      },
      receive: (topic, payload, retained) => this.receive(topic, payload, retained),
    });
    this.peers = new Council(address, layout, this.connection, listener, peerListener);
    return this.connection.open(listener);
  }

  send(command: Command): void {
    this.newest = command;
    // This process may have been frozen since it read the measurement, so a successor's claim is read first.
    const mayHaveStalled = performance.now() - this.lastRead > STALL_MILLISECONDS && command.status !== "stopped";
    if (mayHaveStalled) setImmediate(() => this.newest === command && this.publish(command));
    else this.publish(command);
  }

  async close(): Promise<void> {
    await Promise.all([this.peers?.leave(), this.connection?.close()]);
  }

  private publish(command: Command): void {
    if (!this.peers?.isActive || this.joining) return;
    const payload = encodeCommand(command, this.address.plan, this.address.digits);
    this.connection!.publish("command", payload);
    this.longestCommand = Math.max(this.longestCommand, payload.length);
    this.peers.election.isLeaving = command.status === "stopped";
  }

  private async join(roundTrip: number): Promise<void> {
    const { joining } = this;
    await this.peers!.join(roundTrip);
    if (!this.peers!.election.hearsItself && !this.hasWarned) {
      this.hasWarned = true;
      const topic = `${this.address.prefix}/controllers`;
      this.listener.warning(
        `the broker does not pass on what this user writes to ${topic}, so a second controller would go unnoticed; ` +
          "check its access list, for the command topic too",
      );
    }
    // The link is reported up first.
    setImmediate(() => {
      if (joining !== this.joining) return;
      this.joining = undefined;
      if (joining?.measurement) this.receive("measurement", joining.measurement, false);
    });
  }

  private receive(topic: string, payload: Buffer, retained: boolean): void {
    this.lastRead = performance.now();
    if (topic === "measurement") {
      if (this.joining && !retained) this.joining.measurement = payload;
      else deliver(this.listener, retained ? RETAINED : decodeMeasurement(payload, this.layout));
    } else if (topic === "status") this.peers!.receiveStatus(payload);
    else if (!(topic in OF_PEERS)) this.receiveChange(topic as ChangeKind, payload, retained);
    else if (!retained && topic === "command") this.peers!.receiveCommand(payload);
    else if (!retained) this.peers!.receive(payload);
  }

  private receiveChange(topic: ChangeKind, payload: Buffer, retained: boolean): void {
    // An empty payload is how a retained message is cleared.
    if (payload.length === 0) return;
    // The broker repeats a retained setting at each reconnection, which must not undo later ones.
    const seen = [this.lastRetained, this.lastLive].some((last) => last.get(topic)?.equals(payload));
    (retained ? this.lastRetained : this.lastLive).set(topic, payload);
    if (retained && seen) return;
    const change = retained && topic === "stop" ? RETAINED_STOP : decodeChange(topic, payload);
    const drop = deliver<ToController>(this.listener, change);
    if (!drop) this.peers!.noteChange(change as Exclude<typeof change, Drop>);
    else if (this.peers!.isActive || !this.peerListener?.isStandby) {
      this.connection!.publish("error", JSON.stringify({ topic, reason: drop.reason }));
    }
  }
}
