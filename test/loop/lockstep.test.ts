// `run` and `plant` as two processes, on each kind of link.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { compile } from "../../offline/compile.js";
import { tanks } from "../links/support/models.js";
import { background, modelFile, start, startController } from "../links/support/processes.js";
import { aedes, certificates, mosquitto, mqttClient, serialCable, textPort } from "../links/support/wires.js";
import { casePath, columns, errorOfPeak, exactLoop } from "../support/cases.js";
import { parseCsv, scratchFolder, trimtab } from "../support/cli.js";
import { findTool } from "../support/tools.js";

const socat = findTool("socat", "flights over a serial link");
const broker = findTool("mosquitto", "flights over mosquitto");
const openssl = findTool("openssl", "a flight over TLS");
const python = findTool("python3", "a device written from the protocol page");
const AIRCRAFT = casePath("aircraft");
const compiledTanks = compile(tanks());
const exact = exactLoop("aircraft");

const serial = async (query: string) => {
  const { host, board } = await serialCable(socat);
  return [host, board].map((path) => `serial:${path}?${query}`);
};
const both = (url: string) => [url, url];

/** Each gives the controller's URL and the plant's. */
const LINKS = [
  { name: "binary serial", available: socat, connect: () => serial("format=binary") },
  { name: "text serial", available: socat, connect: () => serial("format=text") },
  { name: "aedes", available: true, connect: async () => both(`${(await aedes()).url}/lab/rig`) },
  { name: "mosquitto", available: broker, connect: async () => both(`${(await mosquitto(broker)).url}/rig`) },
  {
    name: "mosquitto with TLS and client certificates",
    available: broker && openssl,
    async connect() {
      const { settings, query } = certificates(openssl);
      const { port } = await mosquitto(broker, ["allow_anonymous true", ...settings]);
      return both(`mqtts://127.0.0.1:${port}/rig?${query}`);
    },
  },
];

/** The inputs in the two ends' traces. The plant starts first. */
async function fly(model: string, [host, board]: string[], plantFlags: string[] = []) {
  const [hostCsv, boardCsv, log] = ["host.csv", "board.csv", "log"].map((name) => join(scratchFolder(), name));
  const plant = start(["plant", model, "--link", board, "--lockstep", "--csv", boardCsv, "--json", ...plantFlags]);
  await plant.says("waiting for a controller");
  const controller = start(["run", model, "--link", host, "--scenario", "--csv", hostCsv, "--log", log]);
  const ends = await Promise.all([controller.ended, plant.ended]);
  expect(ends).toMatchObject([{ status: 0 }, { status: 0 }]);
  const traces = [hostCsv, boardCsv].map((path) => columns(parseCsv(readFileSync(path, "utf8")), "u."));
  return { traces, log, plant: JSON.parse(ends[1].stdout) };
}

describe.for(LINKS)("over $name", ({ name, available, connect }) => {
  it.skipIf(!available)("the aircraft gets the inputs of its exact closed loop", async () => {
    const { traces } = await fly(AIRCRAFT, await connect());
    for (const inputs of traces) expect(errorOfPeak(inputs, exact.inputs)).toBeLessThan(1e-6);
  });

  if (name.includes("mosquitto")) return;
  it.skipIf(!available)("the tanks get the inputs of simulate, and replay", async () => {
    const model = modelFile(compiledTanks);
    const simulated = columns(parseCsv(trimtab(["simulate", model, "--csv", "-"]).stdout), "u.");
    const { traces, log } = await fly(model, await connect());
    for (const inputs of traces) expect(errorOfPeak(inputs, simulated)).toBeLessThan(1e-6);
    expect(trimtab(["replay", log])).toMatchObject({
      status: 0,
      stdout: "tanks: 300 samples replayed, identical to the log\n",
    });
  });
});

it.skipIf(!socat)("loss and corruption on the binary link only slow a lockstep flight down", async () => {
  const { traces, plant } = await fly(AIRCRAFT, await serial(""), [
    "--inject-loss",
    "0.04",
    "--inject-corruption",
    "0.05",
  ]);
  expect(plant.dropped.corrupt).toBeGreaterThan(0);
  for (const inputs of traces) expect(errorOfPeak(inputs, exact.inputs)).toBeLessThan(1e-6);
});

describe("a device written from the protocol pages", () => {
  it.skipIf(!socat || !python)("flies in binary frames", async () => {
    const { host, board } = await serialCable(socat);
    const controller = await startController([AIRCRAFT, "--link", `serial:${host}`, "--scenario"]);
    const script = fileURLToPath(new URL("../links/support/page_device.py", import.meta.url));
    const device = await background(python, [script, AIRCRAFT, board]).ended;
    expect(device).toMatchObject({ status: 0, stderr: "" });
    expect(errorOfPeak(JSON.parse(device.stdout), exact.inputs)).toBeLessThan(1e-6);
    expect((await controller.ended).status).toBe(0);
  });

  it.skipIf(!socat)("flies in text, among boot noise, chatter and split lines", async () => {
    const { host, board } = await serialCable(socat);
    const port = await textPort(board);
    const controller = await startController([
      AIRCRAFT,
      "--link",
      `serial:${host}?format=text`,
      "--scenario",
      "--json",
    ]);
    port.write(Buffer.of(0xf0, 0xff, 0));
    const inputs = [];
    for (const [seq, state] of exact.states.entries()) {
      const text = `debug: loop ${seq}\r\n${seq},${state.join()}\r\n`;
      port.write(text.slice(0, seq));
      await new Promise((resolve) => setTimeout(resolve, 1));
      port.write(text.slice(seq) || "\n");
      inputs.push((await port.answer(seq)).split(",").slice(1).map(Number));
    }
    expect(errorOfPeak(inputs, exact.inputs)).toBeLessThan(1e-6);
    expect(JSON.parse((await controller.ended).stdout)).toMatchObject({ samples: 120, dropped: { malformed: 121 } });
  });

  it("flies in JSON with only seq and x", async () => {
    const { url } = await aedes();
    const { ask } = await mqttClient(url);
    const controller = await startController([AIRCRAFT, "--link", `${url}/rig`, "--scenario"]);
    const commands = [];
    for (const [seq, x] of exact.states.entries()) commands.push(await ask({ seq, x }));
    expect(
      errorOfPeak(
        commands.map(({ u }) => u),
        exact.inputs,
      ),
    ).toBeLessThan(1e-6);
    expect(commands[7]).toEqual({ seq: 7, u: commands[7].plan[0], status: "solved", plan: expect.any(Array) });
    expect(commands[7].plan).toHaveLength(10);
    expect((await controller.ended).status).toBe(0);
  });
});
