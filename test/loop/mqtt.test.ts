import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { start, startController, until } from "../links/support/processes.js";
import { aedes, certificates, freePort, mosquitto, mqttClient } from "../links/support/wires.js";
import { casePath, errorOfPeak, exactLoop } from "../support/cases.js";
import { parseCsv, scratchFolder } from "../support/cli.js";
import { findTool } from "../support/tools.js";

const broker = findTool("mosquitto", "retained messages, wills and passwords on mosquitto");
const passwd = findTool("mosquitto_passwd", "a broker with passwords");
const openssl = findTool("openssl", "TLS that is refused");
const AIRCRAFT = casePath("aircraft");
const [firstInput] = exactLoop("aircraft").inputs;
const REST = [0, 0, 0, 0];
const CLIMB = { state: [0, 0, 0, 10] };
const RETAIN = { retain: true, qos: 1 };

describe.for([
  { name: "aedes", available: true, listen: aedes },
  { name: "mosquitto", available: broker, listen: () => mosquitto(broker) },
])("on $name", ({ available, listen }) => {
  it.skipIf(!available)("a retained measurement is dropped, and a retained reference is taken", async () => {
    const { url } = await listen();
    const { publish, ask, heard } = await mqttClient(url);
    await publish("measurement", { seq: 50, x: [0, 0, 0, 3] }, RETAIN);
    await publish("reference", CLIMB, RETAIN);
    const controller = await startController([AIRCRAFT, "--link", `${url}/rig`]);
    await controller.says("a retained measurement");
    expect(errorOfPeak([(await ask({ seq: 7, x: REST })).u], [firstInput])).toBeLessThan(1e-6);
    expect(heard("command").map(({ seq }) => seq)).toEqual([7]);
  });

  it.skipIf(!available)("the plant applies no retained command", async () => {
    const { url } = await listen();
    const { publish } = await mqttClient(url);
    await publish("command", { seq: 0, u: [9, 9], status: "solved" }, RETAIN);
    const plant = start(["plant", AIRCRAFT, "--link", `${url}/rig`, "--lockstep", "--steps", "1", "--csv", "-"]);
    await plant.says("a retained command");
    await publish("command", { seq: 0, u: [1, 2], status: "solved" });
    expect(parseCsv((await plant.ended).stdout)).toMatchObject([{ "u.elevator": "1", "u.flaperon": "2" }]);
  });

  it.skipIf(!available).for([
    ["SIGTERM", "stopped"],
    ["SIGKILL", "lost"],
  ])("the retained status is online, and after %s says %s", async ([signal, cause]) => {
    const { url } = await listen();
    const controller = await startController([AIRCRAFT, "--link", `${url}/rig`]);
    const watcher = await mqttClient(url);
    expect(await until(() => watcher.heard("status")[0])).toMatchObject({ state: "online", model: "aircraft" });
    await controller.kill(signal as NodeJS.Signals);
    await until(() => watcher.heard("status").at(-1).state === "offline");
    const latecomer = await mqttClient(url);
    expect(await until(() => latecomer.heard("status")[0])).toEqual({ state: "offline", version: 1, cause });
  });
});

it("one process serves several rigs, each with its own state, and outlives one that is lost", async () => {
  const { url } = await aedes();
  const [a, b] = [await mqttClient(url, "lab/a"), await mqttClient(url, "lab/b")];
  const csv = join(scratchFolder(), "flight.csv");
  const links = ["--link", `${url}/lab/a`, "--link", `${url}/lab/b`];
  const controller = start(["run", AIRCRAFT, ...links, "--timeout", "2", "--steps", "2", "--csv", csv, "--json"]);
  await until(() => a.heard("status").length && b.heard("status").length);
  await a.publish("reference", CLIMB);
  expect(errorOfPeak([(await a.ask({ seq: 0, x: REST })).u], [firstInput])).toBeLessThan(1e-6);
  await until(() => a.heard("status").at(-1).state === "offline");
  expect((await b.ask({ seq: 1, x: REST })).u).toEqual([0, 0]);
  const { status, stdout } = await controller.ended;
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject([{ ended: "lost" }, { ended: "finished" }]);
  expect(parseCsv(readFileSync(csv.replace(".csv", "-2.csv"), "utf8"))).toMatchObject([{ step: "1" }]);
});

it("a broker that is not there is given the timeout to appear", async () => {
  const link = `mqtt://127.0.0.1:${await freePort()}/rig`;
  const { status, stderr } = await start(["run", AIRCRAFT, "--link", link, "--timeout", "0.3"]).ended;
  expect(status).toBe(1);
  expect(stderr).toMatch(/trimtab: .*cannot be reached.*ECONNREFUSED/);
  expect(stderr).not.toContain("ready");
});

it.skipIf(!broker || !passwd)(
  "a password comes from the environment, a file or the URL, and is never shown",
  async () => {
    const [users, secret, log] = ["users", "secret", "log"].map((name) => join(scratchFolder(), name));
    execFileSync(passwd, ["-c", "-b", users, "pilot", "s3same"]);
    writeFileSync(secret, "s3same\r\n");
    const place = `127.0.0.1:${(await mosquitto(broker, [`password_file ${users}`])).port}/rig`;
    const ways = [
      [`pilot@${place}`, { TRIMTAB_MQTT_PASSWORD: "s3same" }],
      [`pilot@${place}?passwordFile=${secret}`, {}],
      [`pilot:s3same@${place}`, {}],
    ];
    for (const [rest, env] of ways) {
      const controller = await startController([AIRCRAFT, "--link", `mqtt://${rest}`, "--log", log, "--json"], env);
      const { status, stdout, stderr } = await controller.kill("SIGTERM");
      expect(status).toBe(0);
      expect(stdout + stderr + readFileSync(log, "utf8")).not.toContain("s3same");
    }
    const refused = await start(["run", AIRCRAFT, "--link", `mqtt://pilot@${place}`], {
      TRIMTAB_MQTT_PASSWORD: "wr0ng",
    }).ended;
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringMatching(/refused.*check the user/) });
    expect(refused.stderr).not.toContain("wr0ng");
  },
);

it.skipIf(!broker || !openssl)(
  "TLS fails with the mend for an unknown CA, no client certificate or a bad file",
  async () => {
    const { settings, at } = certificates(openssl);
    const { port } = await mosquitto(broker, ["allow_anonymous true", ...settings]);
    for (const [query, status, mend] of [
      ["", 1, "ca=FILE for a private CA"],
      [`ca=${at("ca.pem")}`, 1, "cert=FILE&key=FILE"],
      [`ca=${at("none.pem")}`, 2, "cannot read ca="],
      [`cert=${at("client.pem")}&key=${at("broker.key")}`, 2, "must be cert's own"],
    ] as const) {
      const result = await start(["run", AIRCRAFT, "--link", `mqtts://127.0.0.1:${port}/rig?${query}`]).ended;
      expect(result).toMatchObject({ status, stderr: expect.stringContaining(mend) });
    }
  },
);
