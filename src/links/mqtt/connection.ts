import { randomBytes } from "node:crypto";
import type { Socket } from "node:net";
import mqtt, { type IClientOptions, type ISubscriptionMap, type MqttClient } from "mqtt";
import type { MqttAddress } from "../address.js";
import type { LinkListener } from "../link.js";
import { waitBriefly } from "../patience.js";
import { readCredentials } from "./credentials.js";

const KEEPALIVE_SECONDS = 5;
const RECONNECT_MILLISECONDS = 100;
const CONNECT_MILLISECONDS = 4000;
/** CONNACK's "server unavailable": the one refusal that may pass. */
const UNAVAILABLE = 3;

export interface Role {
  /** The quality of service for each topic under the prefix. */
  subscriptions: Record<string, 0 | 1>;
  /** Retained on PREFIX/status: while connected, after closing, and by the broker when the connection is lost. */
  status?: { online: string; closed: string; lost: string };
  receive(topic: string, payload: Buffer, retained: boolean): void;
}

type Events = Pick<LinkListener<unknown>, "up" | "down" | "warning" | "failed">;

/** The mend for an error that trying again cannot cure. */
function lastingMend({ code }: Error & { code?: unknown }): string | undefined {
  if (typeof code === "number") {
    return code === UNAVAILABLE ? undefined : "check the user, and TRIMTAB_MQTT_PASSWORD or passwordFile=FILE";
  }
  const tls = /CERT|SSL|TLS|SIGNATURE|ISSUER|EPROTO/.test(String(code));
  return tls ? "check the host and port, ca=FILE for a private CA, and cert=FILE&key=FILE" : undefined;
}

/** One client of a broker, set up for control: no delay, no queue, and a new session at each connection. */
export class Connection {
  private client?: MqttClient;
  private state: "opening" | "up" | "down" | "closed" = "opening";
  private everUp = false;

  constructor(
    private readonly address: MqttAddress,
    private readonly role: Role,
  ) {}

  async open(events: Events): Promise<void> {
    if (this.address.password) {
      events.warning("other users can see a password in the URL; use TRIMTAB_MQTT_PASSWORD or passwordFile=FILE");
    }
    const client = (this.client = mqtt.connect(this.options()));
    const start = this.topic("").length;
    client.on("message", (topic, payload, { retain }) => this.role.receive(topic.slice(start), payload, retain));
    await new Promise<void>((resolve, reject) => {
      let cause: string | undefined;
      const fail = (problem: string): void => {
        const error = new Error(`${this.address.name}: ${problem}`);
        if (this.state === "opening") reject(error);
        else events.failed(error);
      };
      client.on("connect", () => {
        cause = undefined;
        this.subscribe(client, fail, () => {
          if (this.state === "down") events.up();
          this.state = "up";
          this.everUp = true;
          resolve();
        });
      });
      client.on("error", (error) => {
        cause = error.message.trim() || String((error as NodeJS.ErrnoException).code);
        const mend = lastingMend(error);
        if (mend && !this.everUp) fail(`${cause}; ${mend}`);
      });
      client.on("close", () => {
        if (this.state === "down" || this.state === "closed") return;
        const what = this.everUp ? "the connection to the broker was lost" : "the broker cannot be reached";
        this.state = "down";
        events.down(cause ? `${what} (${cause})` : what);
        resolve();
      });
    });
  }

  /** A message that could not leave now would be stale by the time it did, so it is not kept. */
  publish(topic: string, payload: Buffer | string): void {
    const { client } = this;
    if (!client?.connected || client.stream.writableNeedDrain) return;
    client.publish(this.topic(topic), payload, { qos: 0 });
    // The client would hold the packet until the caller has finished, which includes logging the sample.
    client.stream.uncork();
  }

  async close(): Promise<void> {
    const { client } = this;
    this.state = "closed";
    if (!client) return;
    const { status } = this.role;
    if (client.connected) {
      await waitBriefly((done) => {
        if (status) this.announce(client, status.closed);
        client.end(false, done);
      });
    } else {
      client.end(true);
    }
    client.stream.destroy();
  }

  private topic(name: string): string {
    return `${this.address.prefix}/${name}`;
  }

  private options(): IClientOptions {
    const { secure, host, port } = this.address;
    const { status } = this.role;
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
      will: status && { topic: this.topic("status"), payload: Buffer.from(status.lost), qos: 1, retain: true },
    };
  }

  private subscribe(client: MqttClient, fail: (problem: string) => void, ready: () => void): void {
    // Nagle's algorithm would hold a command back for most of a sample.
    (client.stream as Socket).setNoDelay(true);
    const topics: ISubscriptionMap = {};
    for (const [name, qos] of Object.entries(this.role.subscriptions)) topics[this.topic(name)] = { qos };
    client.subscribe(topics, (error, _granted, packet) => {
      if (this.state === "closed") return;
      if (error && packet) fail(`the broker refused a subscription to ${Object.keys(topics).join(", ")}`);
      if (error) return;
      if (this.role.status) this.announce(client, this.role.status.online);
      ready();
    });
  }

  /** At QoS 0, since the client would send an unacknowledged status again after reconnecting, out of turn. */
  private announce(client: MqttClient, status: string): void {
    client.publish(this.topic("status"), status, { qos: 0, retain: true });
  }
}
