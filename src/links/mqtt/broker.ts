import { once } from "node:events";
import { createServer, type AddressInfo, type Socket } from "node:net";
import { Aedes } from "aedes";

export interface EmbeddedBroker {
  /** `mqtt://127.0.0.1:PORT`, to which a prefix is added. */
  url: string;
  close(): Promise<void>;
}

/** A broker that only this machine can reach. Port 0 takes any free one. */
export async function startBroker(port = 0): Promise<EmbeddedBroker> {
  const broker = await Aedes.createBroker();
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on("close", () => sockets.delete(socket)));
    broker.handle(socket);
  });
  const close = async (): Promise<void> => {
    server.close();
    sockets.forEach((socket) => socket.destroy());
    await new Promise<void>((resolve) => broker.close(resolve));
  };
  try {
    await once(server.listen(port, "127.0.0.1"), "listening");
  } catch (error) {
    await close();
    throw error;
  }
  return { url: `mqtt://127.0.0.1:${(server.address() as AddressInfo).port}`, close };
}
