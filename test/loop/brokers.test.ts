// A real mosquitto that is set up against us.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it, onTestFinished } from "vitest";
import { compile } from "../../offline/compile.js";
import { ControlLoop, SimulatedDevice } from "../../src/loop/index.js";
import { aircraft } from "../links/support/models.js";
import { modelFile, start, until } from "../links/support/processes.js";
import { certificates, freePort, mosquitto, mqttClient } from "../links/support/wires.js";
import { scratchFolder } from "../support/cli.js";
import { UNTUNED } from "../support/fly.js";
import { findTool } from "../support/tools.js";
import { HEATER } from "./support/models.js";
import { startOn } from "./support/on-broker.js";

const broker = findTool("mosquitto", "a broker's access lists and refusals");
const passwd = findTool("mosquitto_passwd", "a login that is withdrawn");
const openssl = findTool("openssl", "a TLS port that is taken for a plain one");
const heater = compile(HEATER, UNTUNED);
const OPEN = "allow_anonymous true";

function file(text: string) {
  const path = join(scratchFolder(), "file");
  writeFileSync(path, text);
  return path;
}

/** The user "controller" has these rights, and anonymous clients have all. */
async function withAccess(rights: string[]) {
  const list = ["topic readwrite #", "user controller", ...rights.map((right) => `topic ${right}`), ""].join("\n");
  const { url } = await mosquitto(broker, [OPEN, `acl_file ${file(list)}`]);
  return { url, link: `${url.replace("//", "//controller@")}/rig` };
}

describe.skipIf(!broker)("an access list", () => {
  it("that lets the controller read but not write is named, and fails the run", async () => {
    const { url, link } = await withAccess(["read rig/#"]);
    const { publish } = await mqttClient(url);
    const controller = start(["run", modelFile(heater), "--link", link, "--scenario", "--steps", "8"]);
    await controller.says("ready");
    for (let seq = 0; seq < 8; seq++) await Promise.all([publish("measurement", { seq, x: [0], u: [0] }), sleep(50)]);
    const { status, stderr } = await controller.ended;
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/trimtab: .*do not act.*access list.*write rig\/command/),
    ]);
  });

  it("that does so is also noticed with a device that waits for its first command", async () => {
    const { url, link } = await withAccess(["read rig/#"]);
    const { says } = await startOn(link, heater);
    const device = new SimulatedDevice(heater.model, { link: `${url}/rig` });
    const ended = device.run();
    onTestFinished(async () => void (device.stop(), await ended));
    expect(await says("do not act")).toContain("keeps repeating sample 0");
  });

  it("that was written for the first release's topics still works, but not for a standby", async () => {
    const reads = ["measurement", "reference", "limits"].map((topic) => `read rig/${topic}`);
    const { url, link } = await withAccess([
      ...reads,
      ...["command", "status", "error"].map((topic) => `write rig/${topic}`),
    ]);
    await startOn(link, heater);
    expect(await (await mqttClient(url)).ask({ seq: 0, x: [0] })).toMatchObject({ status: "solved" });
    await expect(new ControlLoop(heater, { link, standby: true }).run()).rejects.toThrow(
      "read and write PREFIX/controllers",
    );
  });
});

describe.skipIf(!broker)("the broker's own reason is given", () => {
  it.each([
    ["retain_available false", "no retained messages"],
    ["max_qos 0", "no QoS 1"],
  ])("for %s, and the loop works without", async (setting, reason) => {
    const { url } = await mosquitto(broker, [OPEN, setting]);
    const { notices } = await startOn(`${url}/rig`, heater);
    expect(notices).toEqual([expect.stringContaining(reason), "ready for measurements"]);
    expect(await (await mqttClient(url)).ask({ seq: 0, x: [0] })).toMatchObject({ status: "solved" });
    await expect(new ControlLoop(heater, { link: `${url}/rig` }).run()).rejects.toThrow("another controller");
  });

  it.skipIf(!passwd)("for a login that is refused after a reconnection", async () => {
    const users = file("");
    execFileSync(passwd, ["-b", users, "pilot", "first"]);
    const { port, kill, restart } = await mosquitto(broker, [`password_file ${users}`]);
    const { ended } = await startOn(`mqtt://pilot@127.0.0.1:${port}/rig?passwordFile=${file("first")}`, heater, {
      timeout: 2,
    });
    execFileSync(passwd, ["-b", users, "pilot", "second"]);
    await kill();
    await restart();
    expect((await ended).cause).toMatch(/now refuses this client.*Not authorized.*check the user/);
  });

  it.skipIf(!openssl)("for a port that wants TLS", async () => {
    const { url } = await mosquitto(broker, [OPEN, ...certificates(openssl).settings]);
    expect((await new ControlLoop(heater, { link: `${url}/rig`, timeout: 0.5 }).run()).cause).toContain("mqtts://");
  });
});

it.skipIf(!broker)(
  "wait covers a broker that comes later than the timeout, and then gives up with the cause",
  async () => {
    const { url, kill, restart } = await mosquitto(broker);
    await kill();
    const starting = startOn(`${url}/rig`, heater, { timeout: 0.2, wait: 30 });
    await sleep(600);
    await restart();
    expect((await starting).loop.summary().ended).toBeUndefined();
    const nowhere = new ControlLoop(heater, {
      link: `mqtt://127.0.0.1:${await freePort()}/rig`,
      timeout: 0.1,
      wait: 0.5,
    });
    expect((await nowhere.run()).cause).toMatch(/cannot be reached.*gave up after 0.5 s/);
  },
);

it.skipIf(!broker)("the aircraft's commands can be cut to fit a client's buffer of 256 bytes", async () => {
  const { url } = await mosquitto(broker);
  const compiled = compile(aircraft(), UNTUNED);
  const log = join(scratchFolder(), "log");
  const { loop, ended } = await startOn(`${url}/rig?plan=3&digits=6`, compiled, { scenario: true, log });
  const { ask, heard } = await mqttClient(url);
  for (const seq of [0, 1, 9]) await ask({ seq, x: [0.1, 0.2, 0.3, seq / 7], session: 4e9 });
  await until(() => heard("command").length === 3);
  for (const command of heard("command")) {
    expect(command.plan).toHaveLength(3);
    expect(JSON.stringify(command).length).toBeLessThan(160);
  }
  loop.stop();
  await ended;
  expect(readFileSync(log, "utf8")).toContain('"playout":{"planSteps":3');
});
