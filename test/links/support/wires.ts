// Real pseudo-terminals and real brokers, all on this machine.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { userInfo } from "node:os";
import { join } from "node:path";
import mqtt from "mqtt";
import { SerialPort } from "serialport";
import { onTestFinished } from "vitest";
import { startBroker } from "../../../src/links/mqtt/broker.js";
import { scratchFolder } from "../../support/cli.js";
import { background, until } from "./processes.js";

/** Two ports joined by a cable. Plugging it in again brings back the same paths. */
export async function serialCable(socat: string) {
  const folder = scratchFolder();
  const [host, board] = [join(folder, "host"), join(folder, "board")];
  let cable;
  const plug = async () => {
    cable = background(socat, [`pty,raw,echo=0,link=${host}`, `pty,raw,echo=0,link=${board}`]);
    await until(() => existsSync(host) && existsSync(board));
  };
  await plug();
  return { host, board, plug, unplug: () => cable.kill("SIGTERM") };
}

/** The device's end of a text link. */
export async function textPort(path: string) {
  const port = new SerialPort({ path, baudRate: 115200 });
  await once(port, "open");
  onTestFinished(() => new Promise((done) => port.close(() => done())));
  let text = "";
  port.on("data", (chunk) => (text += chunk)).on("error", () => {});
  const lines = () => text.split("\n").slice(0, -1);
  return {
    write: (bytes) => port.write(bytes),
    lines,
    answer: (seq) => until(() => lines().find((line) => line.startsWith(`${seq},`))),
  };
}

export async function aedes() {
  const broker = await startBroker();
  onTestFinished(() => broker.close());
  return broker;
}

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as { port: number };
  await once(server.close(), "close");
  return port;
}

/** A way to a port of this machine, whose connections can be cut. */
export async function cuttableCable(to: number) {
  const sockets = [];
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: to, host: "127.0.0.1", noDelay: true });
    sockets.push(...[near, far].map((socket) => socket.on("error", () => {})));
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const cut = () => sockets.splice(0).forEach((socket) => socket.destroy());
  onTestFinished(() => void (server.close(), cut()));
  return { port: (server.address() as { port: number }).port, cut };
}

export async function mosquitto(program: string, settings = ["allow_anonymous true"]) {
  const port = await freePort();
  const file = join(scratchFolder(), "mosquitto.conf");
  const common = [`user ${userInfo().username}`, "set_tcp_nodelay true", `listener ${port} 127.0.0.1`];
  writeFileSync(file, [...common, ...settings, ""].join("\n"));
  let broker;
  const restart = () => (broker = background(program, ["-c", file])).says("running");
  await restart();
  return {
    port,
    url: `mqtt://127.0.0.1:${port}`,
    restart,
    kill: () => broker.kill(),
    signal: (name) => broker.child.kill(name),
  };
}

/** A private CA, with a certificate for a broker on 127.0.0.1 and one for a client. */
export function certificates(openssl: string) {
  const cwd = scratchFolder();
  const make = (name: string, ...more: string[]) => {
    const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", `${name}.key`];
    execFileSync(openssl, ["req", "-x509", ...key, "-subj", `/CN=${name}`, "-out", `${name}.pem`, ...more], {
      cwd,
      stdio: "pipe",
    });
  };
  const signed = ["-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"];
  make("ca");
  make("broker", ...signed, "-addext", "subjectAltName=IP:127.0.0.1");
  make("client", ...signed);
  const at = (name: string) => join(cwd, name);
  return {
    at,
    settings: [
      `cafile ${at("ca.pem")}`,
      `certfile ${at("broker.pem")}`,
      `keyfile ${at("broker.key")}`,
      "require_certificate true",
    ],
    query: `ca=${at("ca.pem")}&cert=${at("client.pem")}&key=${at("client.key")}`,
  };
}

/** A plain client that hears everything under a prefix. */
export async function mqttClient(url: string, prefix = "rig") {
  const client = await mqtt.connectAsync(url, { reconnectPeriod: 0 });
  client.stream.setNoDelay(true);
  onTestFinished(() => client.endAsync(true));
  const messages = new Map<string, string[]>();
  client.on("message", (topic, payload) => messages.set(topic, [...(messages.get(topic) ?? []), payload.toString()]));
  await client.subscribeAsync(`${prefix}/#`);
  const heard = (topic: string) => (messages.get(`${prefix}/${topic}`) ?? []).map((text) => JSON.parse(text));
  const publish = (topic: string, data, options = {}) =>
    client.publishAsync(`${prefix}/${topic}`, typeof data === "string" ? data : JSON.stringify(data), options);
  /** Sends a measurement, and returns the next command. */
  const ask = async (measurement) => {
    const count = heard("command").length;
    await publish("measurement", measurement);
    return until(() => heard("command")[count]);
  };
  return { heard, publish, ask };
}
