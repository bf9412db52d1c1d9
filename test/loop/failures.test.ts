// Something dies in mid-flight. It ends in recovery, or in the safe input and exit 1 with the cause.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { aircraft, aircraftWithSafeInput, SAFE } from "../links/support/models.js";
import { background, modelFile, start, startController, until } from "../links/support/processes.js";
import { aedes, mosquitto, serialCable, textPort } from "../links/support/wires.js";
import { parseCsv, scratchFolder, trimtab } from "../support/cli.js";
import { findTool } from "../support/tools.js";
import { HEATER } from "./support/models.js";

const socat = findTool("socat", "a serial port that fails in mid-flight");
const python = findTool("python3", "a serial device that never reads");
const broker = findTool("mosquitto", "a broker that fails in mid-flight");

async function takeOff([host, board]: string[], timeout: string) {
  const model = modelFile(HEATER);
  const log = join(scratchFolder(), "log");
  const run = () =>
    startController([model, "--link", host, "--scenario", "--timeout", timeout, "--log", log, "--json"]);
  const controller = await run();
  const plant = start(["plant", model, "--link", board, "--timeout", timeout, "--csv", "-"]);
  const rows = () => parseCsv(plant.output.stdout.replace(/[^\n]*$/, ""));
  /** Waits for the plant's next row with this status. */
  const reaches = (status: string, from = rows().length) =>
    until(() =>
      rows()
        .slice(from)
        .some((row) => row.status === status),
    );
  await reaches("solved", 3);
  return { controller, plant, rows, reaches, run, log };
}

async function expectSafeEnd({ plant, rows }, cause: string | RegExp) {
  const { status, stderr } = await plant.ended;
  expect(status).toBe(1);
  expect(stderr.split("trimtab: ")[1]).toMatch(cause);
  expect(rows().at(-1)).toMatchObject({ status: "safe", "u.power": "-0.75" });
}

/** Each gives the two URLs, and ways to break and mend the link. */
const OUTAGES = [
  {
    name: "a broker that is killed",
    available: broker,
    cause: "the connection to the broker was lost",
    async connect() {
      const { url, kill, restart } = await mosquitto(broker);
      return { urls: [`${url}/rig`, `${url}/rig`], fail: kill, mend: restart };
    },
  },
  {
    name: "a broker that freezes",
    available: broker,
    cause: "was silent for 2 s",
    async connect() {
      const { url, signal } = await mosquitto(broker);
      return { urls: [`${url}/rig`, `${url}/rig`], fail: () => signal("SIGSTOP"), mend: () => signal("SIGCONT") };
    },
  },
  {
    name: "a port that is unplugged",
    available: socat,
    cause: /the port (was disconnected|failed)/,
    async connect() {
      const { host, board, unplug, plug } = await serialCable(socat);
      return { urls: [`serial:${host}`, `serial:${board}`], fail: unplug, mend: plug };
    },
  },
];

describe.for(OUTAGES)("$name", ({ available, cause, connect }) => {
  it.skipIf(!available)("ends both sides with the cause, on the safe input", async () => {
    const { urls, fail } = await connect();
    const flight = await takeOff(urls, "2");
    await fail();
    await expectSafeEnd(flight, cause);
    const { status, stderr } = await flight.controller.ended;
    expect(status).toBe(1);
    expect(stderr.split("trimtab: ")[1]).toMatch(cause);
  });

  it.skipIf(!available)("is ridden out if it comes back, with no stale command applied", async () => {
    const { urls, fail, mend } = await connect();
    const { controller, plant, rows, reaches, log } = await takeOff(urls, "60");
    await fail();
    await reaches("safe");
    await mend();
    await reaches("solved");
    expect((await plant.kill("SIGTERM")).status).toBe(0);
    expect((await controller.kill("SIGTERM")).status).toBe(0);

    const records = readFileSync(log, "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const computed = new Map(records.filter(({ type }) => type === "sample").map(({ seq, u }) => [seq, u[0]]));
    for (const row of rows().filter(({ status }) => status === "solved")) {
      expect(Number(row["u.power"])).toBe(computed.get(Number(row.step)));
    }
    expect(trimtab(["replay", log]).status).toBe(0);
  });
});

describe("the controller", () => {
  const overAedes = async () => Array(2).fill(`${(await aedes()).url}/rig`);

  it("when killed leaves the plant to play out its plan", async () => {
    const flight = await takeOff(await overAedes(), "2");
    await flight.controller.kill();
    await expectSafeEnd(flight, "the controller was silent");
    expect(
      flight
        .rows()
        .map(({ status }) => status)
        .join(" "),
    ).toMatch(/solved( plan){5}( safe)+$/);
  });

  it("when killed can be replaced", async () => {
    const { controller, reaches, run, rows } = await takeOff(await overAedes(), "60");
    await controller.kill();
    await reaches("safe");
    await run();
    await until(() => Number(rows().at(-1)["x.x1"]) > 1.9);
    expect(rows().at(-1).status).not.toBe("safe");
  });

  it.for(["SIGINT", "SIGTERM"] as const)("on %s sends the safe input and completes its log", async (signal) => {
    const flight = await takeOff(await overAedes(), "2");
    const { status, stdout } = await flight.controller.kill(signal);
    expect(status).toBe(0);
    await expectSafeEnd(flight, "the controller stopped");
    const { samples } = JSON.parse(stdout);
    expect(JSON.parse(trimtab(["replay", flight.log, "--json"]).stdout)).toMatchObject({ samples, differences: 0 });
  });

  it("when killed in lockstep still leaves the plant on its safe input", async () => {
    const [url] = await overAedes();
    const model = modelFile(HEATER);
    const controller = await startController([model, "--link", url]);
    const plant = start(["plant", model, "--link", url, "--lockstep", "--timeout", "2", "--csv", "-"]);
    await plant.says("solved");
    await controller.kill();
    await expectSafeEnd({ plant, rows: () => parseCsv(plant.output.stdout) }, "the controller was silent");
  });

  it.skipIf(!socat)("on a text link signs off with the safe input", async () => {
    const { host, board } = await serialCable(socat);
    const port = await textPort(board);
    const controller = await startController([
      modelFile(aircraftWithSafeInput()),
      "--link",
      `serial:${host}?format=text`,
    ]);
    port.write("41,0,0,0,1\n");
    await port.answer(41);
    await controller.kill("SIGINT");
    expect(await until(() => port.lines()[1])).toBe(`41,${SAFE}`);
  });
});

it.skipIf(!python)("a device that never reads is still heard, and does not hold up the end", async () => {
  // It prints its pseudo-terminal's path, waits for a word, and then sends numbered lines for ever.
  const script = `
import itertools, os, pty, time, tty
device, port = pty.openpty()
tty.setraw(port)
print(os.ttyname(port), flush=True)
input()
for seq in itertools.count():
    os.write(device, b"%d,0,0,0,0.1234\\n" % seq)
    time.sleep(0.0005)`;
  const device = background(python, ["-c", script]);
  await device.says("\n");
  const link = `serial:${device.output.stdout.trim()}?format=text`;
  // The answers to this many overfill any terminal's buffer.
  const controller = await startController([modelFile(aircraft()), "--link", link, "--steps", "8000"]);
  device.child.stdin.write("go\n");
  expect(await controller.ended).toMatchObject({ status: 0, stdout: expect.stringContaining("finished") });
});

describe("a serial link that cannot work", () => {
  it.skipIf(!socat)("refuses a device built for another model, by name, at both ends", async () => {
    const { host, board } = await serialCable(socat);
    const controller = await startController([modelFile(aircraft()), "--link", `serial:${host}`]);
    const plant = start(["plant", modelFile({ ...HEATER, name: "héater" }), "--link", `serial:${board}`, "--csv", "-"]);
    expect(await controller.ended).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/built for "héater".*not for "aircraft"/),
    });
    expect(await plant.ended).toMatchObject({ status: 2, stderr: expect.stringContaining('built for "aircraft"') });
    expect(parseCsv(plant.output.stdout)).toEqual([]);
  });

  it("names a wrong path, lists the ports, and keeps an earlier log", () => {
    const log = modelFile({ format: "trimtab-log" });
    const { status, stderr } = trimtab(["run", modelFile(HEATER), "--link", `serial:${log}.port`, "--log", log]);
    expect(status).toBe(2);
    expect(stderr).toMatch(/\.port does not exist\. (Serial ports here: |No serial ports were found)/);
    expect(readFileSync(log, "utf8")).toBe('{"format":"trimtab-log"}');
  });

  it.skipIf(!socat)("suggests the text format when lines arrive on a binary link", async () => {
    const { host, board } = await serialCable(socat);
    const port = await textPort(board);
    const controller = await startController([modelFile(HEATER), "--link", `serial:${host}`]);
    const printing = setInterval(() => port.write("1,0\n"), 100);
    await controller.says("try format=text").finally(() => clearInterval(printing));
    expect(controller.output.stderr).toContain("no whole message");
  });

  it.skipIf(!socat)("warns of a low baud rate, and refuses a port that is in use", async () => {
    const { host } = await serialCable(socat);
    const args = [modelFile(aircraft()), "--link", `serial:${host}?baud=9600`];
    expect((await startController(args)).output.stderr).toContain("9600 baud is too slow");
    expect(await start(["run", ...args]).ended).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("is in use"),
    });
  });
});
