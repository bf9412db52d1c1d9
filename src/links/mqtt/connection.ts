import { randomBytes } from "node:crypto";
import type { Socket } from "node:net";
import mqtt, { type IClientOptions, type MqttClient } from "mqtt";
import type { MqttAddress } from "../address.js";
import type { LinkListener } from "../link.js";
import { waitBriefly } from "../patience.js";
import { readCredentials } from "./credentials.js";
import { askAbilities, describeLacks, HANGS_UP, lastingMend, type Abilities } from "./reasons.js";

const KEEPALIVE_SECONDS = 5;
const RECONNECT_MILLISECONDS = 100;
const CONNECT_MILLISECONDS = 4000;

/** The quality of service for each topic under the prefix. */
type Subscriptions = Record<string, 0 | 1>;

export interface Role {
  subscriptions: Subscriptions;
  /** Topics that it can do without, since an access list may be older than they are. */
  extras?: Subscriptions;
  /** What the broker retains on PREFIX/status when the connection is lost. */
  will?: string;
  /** After each subscription, and before the link is up. `roundTrip` is in milliseconds. A rejection ends the link. */
  settle?(roundTrip: number): Promise<void>;
  /** A connection, or an attempt at one, has ended. */
  interrupted?(): void;
  receive(topic: string, payload: Buffer, retained: boolean): void;
}

export type ConnectionEvents = Pick<LinkListener<unknown>, "up" | "down" | "warning" | "failed">;

/** One client of a broker, set up for control: no delay, no queue, and a new session at each connection. */
export class Connection {
  abilities: Abilities = { retain: true, qos: 1 };
  private client?: MqttClient;
  private state: "opening" | "up" | "down" | "closed" = "opening";
  private everUp = false;
  private events!: ConnectionEvents;
  private opening!: { resolve(): void; reject(error: Error): void };
  /** What is known of the present attempt to connect. */
  private attempt: { greeted?: boolean; reached?: boolean; cause?: string; isRefusal?: boolean } = {};
  private asked?: Promise<boolean>;

  constructor(
    private readonly address: MqttAddress,
    private readonly role: Role,
  ) {}

  open(events: ConnectionEvents): Promise<void> {
    this.events = events;
    if (this.address.password) {
      events.warning("other users can see a password in the URL; use TRIMTAB_MQTT_PASSWORD or passwordFile=FILE");
    }
    const client = (this.client = mqtt.connect({ ...this.options(), will: this.will() }));
    const start = this.topic("").length;
    const watchSocket = (): void => {
      const attempt = (this.attempt = {}) as Connection["attempt"];
      client.stream.once("connect", () => (attempt.reached = true));
    };
    watchSocket();
    client.on("reconnect", () => queueMicrotask(watchSocket));
    client.on("message", (topic, payload, { retain }) => this.role.receive(topic.slice(start), payload, retain));
    client.on("connect", () => void this.subscribe(client).catch((error: Error) => this.fail(error)));
    client.on("error", (error) => this.noteError(error));
    client.on("close", () => void this.explainClose(client));
    return new Promise((resolve, reject) => (this.opening = { resolve, reject }));
  }

  /** A message that could not leave now would be stale by the time it did, so it is not kept. */
  publish(topic: string, payload: Buffer | string): void {
    const { client } = this;
    if (!client?.connected || client.stream.writableNeedDrain) return;
    client.publish(this.topic(topic), payload, { qos: 0 });
    // The client would hold the packet until the caller has finished, which includes logging the sample.
    client.stream.uncork();
  }

  /** At QoS 0, since the client would send an unacknowledged status again after reconnecting, out of turn. */
  announce(status: string): void {
    if (this.client?.connected) this.client.publish(this.topic("status"), status, { retain: this.abilities.retain });
  }

  unsubscribe(topic: string): void {
    if (this.client?.connected) this.client.unsubscribe(this.topic(topic), () => {});
  }

  /** In good order, so the broker drops the will. */
  async close(): Promise<void> {
    const { client } = this;
    this.state = "closed";
    this.opening?.resolve();
    if (!client) return;
    if (client.connected) await waitBriefly((done) => client.end(false, done));
    else client.end(true);
    client.stream.destroy();
  }

  private topic(name: string): string {
    return `${this.address.prefix}/${name}`;
  }

  private options(): IClientOptions {
    const { secure, host, port } = this.address;
    return {
      protocol: secure ? "mqtts" : "mqtt",
      host,
      port,
      ...readCredentials(this.address),
      clientId: `trimtab${randomBytes(8).toString("hex")}`,
      clean: true,
      resubscribe: false,
      queueQoSZero: false,
      keepalive: KEEPALIVE_SECONDS,
      connectTimeout: CONNECT_MILLISECONDS,
      reconnectPeriod: RECONNECT_MILLISECONDS,
      reconnectOnConnackError: true,
    };
  }

  private will(): IClientOptions["will"] {
    const { will } = this.role;
    return will === undefined ? will : { topic: this.topic("status"), payload: Buffer.from(will), ...this.abilities };
  }

  private async subscribe(client: MqttClient): Promise<void> {
    const { attempt, role } = this;
    attempt.greeted = true;
    // Nagle's algorithm would hold a command back for most of a sample.
    (client.stream as Socket).setNoDelay(true);
    const began = performance.now();
    // The extras go first, so that what is retained on them has come by the time that the others are granted.
    const [extras, needed] = await Promise.all(
      [role.extras, role.subscriptions].map((topics) => this.refusalsOf(topics)),
    );
    const isCurrent = (): boolean => attempt === this.attempt && client.connected && this.state !== "closed";
    if (!isCurrent()) return;
    if (needed) throw new Error(`${this.address.name}: the broker refused a subscription to ${needed}`);
    if (extras && !this.everUp) this.events.warning(`the broker refused a subscription to ${extras}; going on without`);
    await role.settle?.(performance.now() - began);
    if (!isCurrent()) return;
    const wasDown = this.state === "down";
    this.state = "up";
    this.everUp = true;
    if (wasDown) this.events.up();
    this.opening.resolve();
  }

  /** Subscribes, and lists the topics that the broker refuses. */
  private async refusalsOf(subscriptions: Subscriptions = {}): Promise<string> {
    const topics = Object.entries(subscriptions).map(([name, qos]) => [this.topic(name), { qos }] as const);
    if (topics.length === 0) return "";
    return new Promise((resolve) => {
      this.client!.subscribe(Object.fromEntries(topics), (_error, _granted, packet) => {
        const refused = topics.filter((_, i) => Number(packet?.granted[i]) >= 0x80);
        resolve(refused.map(([topic]) => topic).join(", "));
      });
    });
  }

  private noteError(error: Error): void {
    const mend = lastingMend(error);
    const said = error.message.trim() || String((error as NodeJS.ErrnoException).code);
    Object.assign(this.attempt, { cause: mend ? `${said}; ${mend}` : said, isRefusal: mend !== undefined });
    // A broker that once took this client may be in the middle of being set up anew, so it is tried again.
    if (mend && !this.everUp) this.fail(new Error(`${this.address.name}: ${this.attempt.cause}`));
  }

  private async explainClose(client: MqttClient): Promise<void> {
    const { greeted, reached, cause, isRefusal } = this.attempt;
    const hungUp = reached && !greeted && !isRefusal && !cause?.includes("timeout");
    this.role.interrupted?.();
    if (greeted) this.asked = undefined;
    if (hungUp && this.role.will && this.state !== "closed" && (await (this.asked ??= this.adaptWill(client)))) return;
    if (this.state === "closed" || client.connected) return;
    const what = this.everUp ? "the connection to the broker was lost" : "the broker cannot be reached";
    this.state = "down";
    if (isRefusal) this.events.down(`the broker now refuses this client: ${cause}`);
    else if (hungUp) this.events.down(this.everUp ? `${what}, and ${HANGS_UP}` : HANGS_UP);
    else this.events.down(cause ? `${what} (${cause})` : what);
    this.opening.resolve();
  }

  /** Whether the will asked for more than the broker has, so that the next attempt can do better. */
  private async adaptWill(client: MqttClient): Promise<boolean> {
    const abilities = await askAbilities(this.options());
    if (!abilities || (abilities.retain === this.abilities.retain && abilities.qos === this.abilities.qos))
      return false;
    this.abilities = abilities;
    client.options.will = this.will();
    this.asked = undefined;
    describeLacks(abilities).forEach((lack) => this.events.warning(lack));
    return true;
  }

  private fail(error: Error): void {
    if (this.state === "opening") this.opening.reject(error);
    else if (this.state !== "closed") this.events.failed(error);
  }
}
