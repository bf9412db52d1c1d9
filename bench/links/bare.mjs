// A link with nothing of Trimtab's on it: serialport or mqtt alone.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import mqtt from "mqtt";
import { SerialPort } from "serialport";

export async function openBare(link, incoming, outgoing, onBytes) {
  const { protocol, hostname: host, port, pathname, searchParams } = new URL(link);
  if (protocol === "serial:") {
    const serial = new SerialPort({ path: pathname, baudRate: 115200 }).on("data", onBytes);
    await once(serial, "open");
    return { send: (bytes) => serial.write(bytes), close: () => once(serial.close() ?? serial, "close") };
  }
  const ca = searchParams.has("ca") ? readFileSync(searchParams.get("ca")) : undefined;
  const client = await mqtt.connectAsync({ protocol: protocol.slice(0, -1), host, port: Number(port), ca });
  client.stream.setNoDelay(true);
  await client.on("message", (_, bytes) => onBytes(bytes)).subscribeAsync(incoming);
  return { send: (bytes) => client.publish(outgoing, bytes), close: () => client.endAsync(true) };
}
