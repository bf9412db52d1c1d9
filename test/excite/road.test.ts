import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readDataFile } from "../../offline/index.js";
import { start, until } from "../links/support/processes.js";
import { aedes, serialCable } from "../links/support/wires.js";
import { scratchFolder } from "../support/cli.js";
import { findTool } from "../support/tools.js";
import { heaterBoard, RIG_FLAGS } from "./heater.js";

const socat = findTool("socat", "tests of a board on a pseudo-terminal");

/** The URLs of the host's end and the board's. */
async function wire(kind: string) {
  if (kind === "mqtt") return Array(2).fill(`${(await aedes()).url}/heater`);
  const { host, board } = await serialCable(socat);
  return [host, board].map((path) => `serial:${path}?format=${kind}`);
}

const rowsOf = (path) =>
  readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(","));

test.each(["mqtt", ...(socat ? ["text", "binary"] : [])])(
  "excite, identify and run bring a heater board on %s to two set points",
  async (kind) => {
    const [host, device] = await wire(kind);
    const [data, model] = ["heater.csv", "heater.yaml"].map((name) => join(scratchFolder(), name));
    const excite = start(["excite", "--link", host, ...RIG_FLAGS, "--duration", "1600", "-o", data]);
    await excite.says("ready for measurements");
    const tested = await heaterBoard(device, { samples: 805 });
    expect(await excite.ended).toMatchObject({ status: 0, stdout: expect.stringContaining("wrote 801 rows") });
    expect(tested.commands.at(-1)).toEqual([0, 0]);
    await tested.close();

    const identified = await start(["identify", data, "-o", model]).ended;
    expect([identified.status, identified.stderr]).toEqual([0, expect.not.stringContaining("warning")]);
    const { scenario, outputs } = readDataFile(model);
    expect(outputs[0]).toMatchObject({ name: "T1", unit: "degC", max: 90 });

    const run = start(["run", model, "--link", host, "--scenario"]);
    await run.says("ready for measurements");
    const board = await heaterBoard(device, { samples: scenario.steps - 1 });
    expect((await run.ended).status).toBe(0);
    const ends = [scenario.reference[1].step, scenario.steps];
    scenario.reference.forEach(({ output }, n) => {
      const errors = board.temperatures
        .slice(ends[n] - 50, ends[n])
        .flatMap((row) => row.map((value, i) => Math.abs(value - output[i])));
      expect([errors.length, Math.max(...errors)]).toEqual([100, expect.toSatisfy((error) => error < 0.5)]);
    });
    expect(Math.abs(scenario.reference[0].output[0] - scenario.reference[1].output[0])).toBeGreaterThan(5);
  },
);

describe.skipIf(!socat)("a test ends on the safe input, and keeps its rows", () => {
  async function testing(flags, options = {}) {
    const [host, device] = await wire("text");
    const data = join(scratchFolder(), "heater.csv");
    const excite = start([
      "excite",
      "--link",
      host,
      ...RIG_FLAGS.toSpliced(2, 2),
      "--safe",
      "3,4",
      "-o",
      data,
      ...flags,
    ]);
    await excite.says("ready for measurements");
    return { excite, data, board: await heaterBoard(device, options) };
  }

  test("when an output passes its bound", async () => {
    const { excite, data, board } = await testing(["--outputs", "T1=..35,T2"], { samples: 600 });
    expect(await excite.ended).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/T1 read 35.\d+, above its bound of 35/),
    });
    const rows = rowsOf(data);
    expect(rows.findIndex((row) => Number(row[3]) > 35)).toBe(rows.length - 1);
    expect(new Set(board.commands.slice(rows.length - 1).map(String))).toEqual(new Set(["3,4"]));
  });

  test("when a bound cannot be watched", async () => {
    const { excite, data, board } = await testing(["--outputs", "T1=..35,T2"], {
      samples: 100,
      reading: (value, seq) => (seq < 20 ? value : NaN),
    });
    expect(await excite.ended).toMatchObject({ status: 1, stderr: expect.stringContaining("T1 had no reading") });
    expect([rowsOf(data).at(-1), board.commands.at(-1)]).toEqual([
      ["60", "3", "4", "", ""],
      [3, 4],
    ]);
  });

  test("on Ctrl-C", async () => {
    const { excite, data, board } = await testing(["--outputs", "T1,T2", "--timeout", "0"], { samples: 200 });
    await until(() => existsSync(data) && rowsOf(data).length === 201);
    expect(board.commands.at(-1)).not.toEqual([3, 4]);
    expect(await excite.kill("SIGINT")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("stopped early, and wrote 201 rows"),
    });
    expect(board.commands.at(-1)).toEqual([3, 4]);
  });

  test("on silence", async () => {
    const { excite, data, board } = await testing(["--outputs", "T1,T2", "--timeout", "2.5"], { samples: 200 });
    expect(await excite.ended).toMatchObject({ status: 1, stderr: expect.stringContaining("silent for 2.5 s") });
    expect([rowsOf(data).length, board.commands.at(-1)]).toEqual([201, [3, 4]]);
  });
});
