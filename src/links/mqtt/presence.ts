import type { MqttAddress } from "../address.js";
import type { Layout } from "../layout.js";
import { Connection, type ConnectionEvents } from "./connection.js";

const offline = (cause: string): string => JSON.stringify({ state: "offline", version: 1, cause });
export const WILL = offline("lost");

const UNHEEDED: ConnectionEvents = { up() {}, down() {}, warning() {}, failed() {} };

/** PREFIX/status, which speaks for the active controller alone. */
export class Presence {
  private readonly online: string;
  private connection?: Connection;

  /**
   * `main` is the link's connection, if that has the will. A standby's has none, since its death is no news to the
   * device, so it opens a second one for as long as it is active.
   */
  constructor(
    private readonly address: MqttAddress,
    { name: model, text: layout }: Layout,
    id: string,
    private readonly main?: Connection,
  ) {
    this.online = JSON.stringify({ state: "online", version: 1, model, layout, id });
  }

  /** Also to mend the status, when the will of a predecessor that had frozen comes late. */
  announce(): void {
    this.connection ??= this.main ?? this.connect();
    this.connection.announce(this.online);
  }

  /** `signOff` says that nobody takes its place. */
  async withdraw(signOff: boolean): Promise<void> {
    const { connection } = this;
    this.connection = undefined;
    if (signOff) connection?.announce(offline("stopped"));
    if (connection !== this.main) await connection?.close();
  }

  private connect(): Connection {
    const connection: Connection = new Connection(this.address, {
      subscriptions: {},
      will: WILL,
      settle: async () => connection.announce(this.online),
      receive() {},
    });
    // The link's own connection reports whatever troubles the broker.
    connection.open(UNHEEDED).catch(() => {});
    return connection;
  }
}
