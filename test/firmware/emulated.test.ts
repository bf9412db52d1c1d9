import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { Controller } from "../../src/controller/controller.js";
import { compile } from "../../offline/compile.js";
import { aircraftWithSafeInput, SAFE } from "../links/support/models.js";
import { background, modelFile, startController, until } from "../links/support/processes.js";
import { errorOfPeak, exactLoop } from "../support/cases.js";
import { PROJECT } from "../support/cli.js";
import { findBoard } from "../support/cortex-m/board.js";
import { writeLibrary } from "./support/library.js";

const board = findBoard("firmware that flies on an emulated board");
const SOURCES = ["initial", "command", "plan", "safe"];
const KILLED_AFTER = 65;

const cTable = (name: string, rows: number[][]) =>
  `static const float ${name}[][${rows[0].length}] = {${rows.map((row) => `{${row.join()}}`).join()}};\n`;

function readTelemetry(path: string) {
  const lines = existsSync(path) ? readFileSync(path, "utf8").split("\n").slice(0, -1) : [];
  return lines.map((line) => {
    const [source, ...bits] = line.split(" ");
    const values = bits.map((hex) => Buffer.from(hex, "hex").readFloatBE());
    return { source: SOURCES[source], state: values.slice(0, 4), input: values.slice(4) };
  });
}

it.skipIf(!board)("run flies the aircraft on a Cortex-M4F, which plays out its plan when run is killed", async () => {
  const model = aircraftWithSafeInput();
  const { folder, sources } = writeLibrary(model);
  const [elf, telemetry] = [join(folder, "aircraft.elf"), join(folder, "telemetry")];
  writeFileSync(join(folder, "plant.h"), cTable("A", model.plant.A) + cTable("B", model.plant.B));
  board.build(elf, [...sources, "-DPATIENCE=20", join(PROJECT, "test/firmware/support/aircraft.c")]);

  const qemu = background(board.qemu, [...board.arguments(elf), "-serial", "pty", "-serial", `file:${telemetry}`]);
  const [port] = await until(() => /\/dev\/(pts\/|ttys)\d+/.exec(qemu.output.stdout + qemu.output.stderr));
  const controller = await startController([
    modelFile(model),
    "--link",
    `serial:${port}`,
    "--scenario",
    "--timeout",
    "60",
  ]);
  await until(() => readTelemetry(telemetry).length > KILLED_AFTER);
  await controller.kill();
  expect((await qemu.ended).status).toBe(0);

  const rows = readTelemetry(telemetry);
  expect(rows.map(({ source }) => source).join(" ")).toMatch(/^(command ){66,}(plan ){9}safe safe$/);
  const flown = rows.filter(({ source }) => source === "command");
  expect(
    errorOfPeak(
      flown.map(({ input }) => input),
      exactLoop("aircraft").inputs.slice(0, flown.length),
    ),
  ).toBeLessThan(1e-3);

  // The last plan, solved again from the last state that was answered. The reference is back at zero by then.
  const solver = new Controller(compile(model));
  solver.step(flown.at(-1).state);
  const played = rows.slice(flown.length - 1, -2).flatMap(({ input }) => input);
  expect(played).toEqual([...solver.plan()].map((u) => expect.closeTo(u, 4)));
  expect(Math.max(...rows.slice(0, -1).map(({ state }) => Math.abs(state[1])))).toBeLessThanOrEqual(0.501);
  expect(rows.at(-1).input).toEqual(SAFE);
});
