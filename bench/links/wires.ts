// The links to measure, each made of real parts on this machine.
import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { findTool } from "../../test/support/tools.js";

export const PEER = fileURLToPath(new URL("peer.mjs", import.meta.url));
export const scratch = mkdtempSync(join(tmpdir(), "trimtab-bench-"));
const children: ChildProcess[] = [];
process.on("exit", () => {
  for (const child of children) child.kill("SIGKILL");
  rmSync(scratch, { recursive: true, force: true });
});

/** Starts a process, and waits until it has printed `ready` that many times. */
export function launch(
  command: string,
  args: string[],
  ready: string,
  times = 1,
): Promise<{ child: ChildProcess; said: string }> {
  const child = spawn(command, args);
  children.push(child);
  return new Promise((resolve, reject) => {
    let said = "";
    const listen = (chunk: Buffer): void => {
      said += chunk;
      if (said.split(ready).length > times) resolve({ child, said });
    };
    for (const stream of [child.stdout, child.stderr]) stream.on("data", listen);
    child.on("exit", () => reject(new Error(`${command} ended: ${said}`)));
  });
}

export interface Wire {
  name: string;
  /** A new pair of URLs: the controller's end, then the device's. */
  connect(): Promise<[string, string]>;
}

let count = 0;

function cable(socat: string, format: string): Wire {
  const connect = async (): Promise<[string, string]> => {
    const paths = [0, 1].map(() => join(scratch, `port${count++}`));
    await launch(socat, ["-d", "-d", ...paths.map((path) => `pty,raw,echo=0,link=${path}`)], "starting data transfer");
    const [host, board] = paths.map((path) => `serial:${path}?format=${format}&baud=4000000`);
    return [host, board];
  };
  return { name: `${format} serial`, connect };
}

function onBroker(name: string, url: string, query = ""): Wire {
  const connect = async (): Promise<[string, string]> => {
    const link = `${url}/rig${count++}${query}`;
    return [link, link];
  };
  return { name, connect };
}

async function startMosquitto(program: string, settings: string[] = []): Promise<string> {
  const probe = createServer();
  await once(probe.listen(0, "127.0.0.1"), "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  const file = join(scratch, `${port}.conf`);
  const common = [
    `user ${userInfo().username}`,
    "set_tcp_nodelay true",
    `listener ${port} 127.0.0.1`,
    "allow_anonymous true",
  ];
  writeFileSync(file, [...common, ...settings, ""].join("\n"));
  await launch(program, ["-c", file], "running");
  return `127.0.0.1:${port}`;
}

async function overTls(mosquitto: string, openssl: string): Promise<Wire> {
  const [cert, key] = [join(scratch, "broker.pem"), join(scratch, "broker.key")];
  const subject = ["-subj", "/CN=broker", "-addext", "subjectAltName=IP:127.0.0.1"];
  execFileSync(openssl, ["req", "-x509", "-nodes", "-newkey", "rsa:2048", ...subject, "-keyout", key, "-out", cert], {
    stdio: "pipe",
  });
  const place = await startMosquitto(mosquitto, [`certfile ${cert}`, `keyfile ${key}`]);
  return onBroker("mosquitto, TLS", `mqtts://${place}`, `?ca=${cert}`);
}

export async function startWires(): Promise<Wire[]> {
  const [socat, mosquitto, openssl] = ["socat", "mosquitto", "openssl"].map((tool) => findTool(tool, "its links"));
  const aedes = (await launch(process.execPath, [PEER, "broker"], "ready")).said.trim().split(" ")[1];
  return [
    ...(socat ? [cable(socat, "binary"), cable(socat, "text")] : []),
    onBroker("aedes", aedes),
    ...(mosquitto ? [onBroker("mosquitto", `mqtt://${await startMosquitto(mosquitto)}`)] : []),
    ...(mosquitto && openssl ? [await overTls(mosquitto, openssl)] : []),
  ];
}
