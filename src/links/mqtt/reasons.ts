// Why a broker turns a client away. MQTT 3.1.1 often says nothing, and just hangs up.
import mqtt, { type IClientOptions } from "mqtt";

const LOGIN = "check the user, and TRIMTAB_MQTT_PASSWORD or passwordFile=FILE";
/** By CONNACK's code. 3 is "server unavailable", the one refusal that may pass. */
const REFUSALS: Record<number, string> = {
  1: "the broker must speak MQTT 3.1.1",
  2: "the broker must allow client names that start with trimtab, and a keepalive of 5 s",
  4: LOGIN,
  5: LOGIN,
};

export const HANGS_UP =
  "the broker hangs up without a reason; check whether the port needs mqtts://, " +
  "and that the broker allows a retained last will at QoS 1";

/** The mend for an error that trying again cannot cure. */
export function lastingMend({ code }: Error & { code?: unknown }): string | undefined {
  if (typeof code === "number") return REFUSALS[code];
  const tls = /CERT|SSL|TLS|SIGNATURE|ISSUER|EPROTO/.test(String(code));
  return tls ? "check the host and port, ca=FILE for a private CA, and cert=FILE&key=FILE" : undefined;
}

export interface Abilities {
  retain: boolean;
  qos: 0 | 1;
}

/** Asks in MQTT 5, whose greeting lists what the broker lacks. `undefined` if that fails too. */
export async function askAbilities(options: IClientOptions): Promise<Abilities | undefined> {
  const client = mqtt.connect({ ...options, protocolVersion: 5, will: undefined, reconnectPeriod: 0 });
  return new Promise<Abilities | undefined>((resolve) => {
    client.on("connect", ({ properties }) => {
      resolve({ retain: properties?.retainAvailable !== false, qos: properties?.maximumQoS === 0 ? 0 : 1 });
    });
    client.on("error", () => resolve(undefined)).on("close", () => resolve(undefined));
  }).finally(() => client.end(true));
}

export function describeLacks({ retain, qos }: Abilities): string[] {
  const lacks = [];
  if (!retain) lacks.push("the broker keeps no retained messages, so only those already listening hear the status");
  if (qos === 0) lacks.push("the broker has no QoS 1, so changes and the last will travel at QoS 0");
  return lacks;
}
