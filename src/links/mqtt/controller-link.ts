import type { MqttAddress } from "../address.js";
import type { Layout } from "../layout.js";
import { deliver, Drop, type Command, type ControllerLink, type LinkListener, type ToController } from "../link.js";
import { Connection } from "./connection.js";
import { decodeLimits, decodeMeasurement, decodeReference, encodeCommand, rehearsePayloads } from "./payloads.js";

const RETAINED = new Drop("retained", "a retained measurement, whose age is unknown");

export class MqttControllerLink implements ControllerLink {
  readonly name: string;
  private connection?: Connection;
  /** What the broker has retained, or may have, on each topic of settings. */
  private readonly lastRetained = new Map<string, Buffer>();
  private readonly lastLive = new Map<string, Buffer>();

  constructor(
    private readonly address: MqttAddress,
    private readonly layout: Layout,
  ) {
    this.name = address.name;
    rehearsePayloads(layout);
  }

  open(listener: LinkListener<ToController>): Promise<void> {
    const { name: model, text: layout } = this.layout;
    this.connection = new Connection(this.address, {
      subscriptions: { measurement: 0, reference: 1, limits: 1 },
      status: {
        online: JSON.stringify({ state: "online", version: 1, model, layout }),
        closed: JSON.stringify({ state: "offline", version: 1, cause: "stopped" }),
        lost: JSON.stringify({ state: "offline", version: 1, cause: "lost" }),
      },
      receive: (topic, payload, retained) => {
        if (topic === "measurement") deliver(listener, retained ? RETAINED : decodeMeasurement(payload, this.layout));
        else this.receiveSetting(topic, payload, retained, listener);
      },
    });
    return this.connection.open(listener);
  }

  send(command: Command): void {
    this.connection?.publish("command", encodeCommand(command));
  }

  async close(): Promise<void> {
    await this.connection?.close();
  }

  private receiveSetting(
    topic: string,
    payload: Buffer,
    retained: boolean,
    listener: LinkListener<ToController>,
  ): void {
    // An empty payload is how a retained message is cleared.
    if (payload.length === 0) return;
    // The broker repeats a retained setting at each reconnection, which must not undo later ones.
    const seen = [this.lastRetained, this.lastLive].some((last) => last.get(topic)?.equals(payload));
    (retained ? this.lastRetained : this.lastLive).set(topic, payload);
    if (retained && seen) return;
    const drop = deliver<ToController>(listener, topic === "limits" ? decodeLimits(payload) : decodeReference(payload));
    if (drop) this.connection?.publish("error", JSON.stringify({ topic, reason: drop.reason }));
  }
}
