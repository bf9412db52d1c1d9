import type { MqttAddress } from "../address.js";
import { cutShort, faultyPaths, type Faults, type FaultyPath } from "../faults.js";
import type { Layout } from "../layout.js";
import { deliver, Drop, type Command, type DeviceLink, type LinkListener, type Measurement } from "../link.js";
import { Connection } from "./connection.js";
import { decodeCommand, encodeMeasurement, rehearsePayloads } from "./payloads.js";

const RETAINED = new Drop("retained", "a retained command, whose age is unknown");

export class MqttDeviceLink implements DeviceLink {
  readonly name: string;
  private connection?: Connection;
  private readonly commands: FaultyPath;
  private readonly measurements: FaultyPath;

  constructor(
    private readonly address: MqttAddress,
    private readonly layout: Layout,
    faults: Faults,
  ) {
    this.name = address.name;
    rehearsePayloads(layout);
    [this.measurements, this.commands] = faultyPaths(faults, cutShort);
  }

  open(listener: LinkListener<Command>): Promise<void> {
    this.connection = new Connection(this.address, {
      subscriptions: { command: 0 },
      receive: (_topic, payload, retained) => {
        if (retained) listener.dropped(RETAINED);
        else this.commands.pass(payload, (passed) => deliver(listener, decodeCommand(passed)));
      },
    });
    return this.connection.open(listener);
  }

  send(measurement: Measurement): void {
    const payload = encodeMeasurement(measurement, this.layout);
    this.measurements.pass(payload, (passed) => this.connection?.publish("measurement", passed));
  }

  async close(): Promise<void> {
    await this.connection?.close();
    this.commands.close();
    this.measurements.close();
  }
}
