import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { aircraft } from "../links/support/models.js";
import { background, modelFile, startController, until } from "../links/support/processes.js";
import { serialCable } from "../links/support/wires.js";
import { PROJECT, trimtab } from "../support/cli.js";
import { findTool } from "../support/tools.js";
import { writeLibrary } from "./support/library.js";

const [gcc, gxx, socat] = ["gcc", "g++", "socat"].map((tool) => findTool(tool, "the example sketches"));

it.skipIf(!gcc || !gxx || !socat).each(["binary", "text"])(
  "the %s sketch takes commands, and falls safe without them",
  async (format) => {
    const { folder } = writeLibrary(aircraft());
    const sketch = readFileSync(join(PROJECT, `c/device/examples/${format}.ino`), "utf8");
    writeFileSync(
      join(folder, "sketch.cpp"),
      sketch.replace(/(static void applyInput).*?\{.*?\}/s, "$1(const float *u) { REPORT(u); }"),
    );
    execFileSync(gcc, ["-c", "trimtab_device.c"], { cwd: folder });
    const core = ["-include", join(PROJECT, "test/firmware/support/arduino.h")];
    execFileSync(gxx, ["-std=gnu++11", "-Wall", "-Wextra", "-Werror", ...core, "sketch.cpp", "trimtab_device.o"], {
      cwd: folder,
    });

    const { host, board } = await serialCable(socat);
    const flags = ["--link", `serial:${host}?format=${format}`, "--scenario"];
    const controller = await startController([modelFile(aircraft()), ...flags]);
    const device = background(join(folder, "a.out"), [board]);
    // The sketch reads a state of zero, and the reference is a climb: both surfaces go to their limits.
    await device.says("-25,25");
    await controller.kill();
    await until(() => device.output.stdout.endsWith("\n0,0\n0,0\n"));
    expect(device.child.exitCode).toBeNull();
  },
);

it("firmware --sketch names the sketch after its folder, and never overwrites it", () => {
  const { folder } = writeLibrary(aircraft(), ["--sketch"]);
  const sketch = join(folder, "rig.ino");
  expect(readFileSync(sketch, "utf8")).toContain("void loop()");
  writeFileSync(sketch, "mine");
  expect(trimtab(["firmware", modelFile(aircraft()), "-o", folder, "--sketch"]).stdout).toContain("0x9171403c");
  expect(readFileSync(sketch, "utf8")).toBe("mine");
});
