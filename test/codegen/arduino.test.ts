import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadModelData } from "../../cli/load.js";
import { findArduino } from "../support/avr/arduino.js";
import { scratchFolder, trimtab } from "../support/cli.js";
import { codegen, everything, readmeCart } from "./support.js";

const arduino = findArduino("generated C on an emulated AVR");
const NO_COMPILER = { CC: "no-such-compiler" };
const LAG = { sampleTime: 1, horizon: 3, plant: { time: "discrete", A: [[0.9]], B: [[1]] }, weights: { state: 1 } };
const forArduino = (model, flags = [], folder?) => codegen(model, ["--arduino", ...flags], folder, NO_COMPILER);
/** Serial's buffers and the clock. */
const CORE_RAM = 190;

describe.skipIf(!arduino)("on an emulated Mega", () => {
  it.each([
    ["the README's cart", readmeCart(), []],
    ["a model with every key", everything(["adjustable", "constraints", "limitable"], 4), ["--self-test", "12"]],
  ])("%s builds as it is, passes its self-test, and takes the memory that is stated", async (_, model, flags) => {
    const { folder, summary, stderr } = forArduino(model, flags);
    const firmware = arduino.build(folder, "mega");
    const chip = arduino.run(firmware);
    expect(`${(await chip.next()).data}`).toBe("self-test passed\r\n");
    const { memory, stack, flash, selfTest } = summary.avr;
    expect(Math.abs(firmware.staticRam - CORE_RAM - memory)).toBeLessThan(100);
    expect(chip.stack).toBeLessThanOrEqual(stack);
    expect(Math.abs(firmware.flash / (flash + selfTest) - 1)).toBeLessThan(0.2);
    expect(stderr).not.toContain("will not fit");
  });

  it("the folder is a library too, which a sketch can use beside Servo.h's servo_t", () => {
    const folder = join(scratchFolder(), "libraries/rig");
    expect(forArduino({ ...LAG, name: "servo" }, [], folder).summary.name).toBe("mpc_servo");
    const sketch = join(scratchFolder(), "mine");
    mkdirSync(sketch);
    const use = "static mpc_servo_t c;\nvoid setup() { mpc_servo_self_test(&c); }\nvoid loop() {}\n";
    writeFileSync(join(sketch, "mine.ino"), `typedef struct { int pin; } servo_t;\n#include <mpc_servo.h>\n${use}`);
    expect(arduino.build(sketch, "uno", ["-libraries", dirname(folder)]).flash).toBeGreaterThan(5000);
  });
});

describe("codegen --arduino", () => {
  it("says first that a controller is too large for an AVR", () => {
    expect(forArduino(loadModelData("quadcopter")).stderr).toContain("will not fit an Uno or a Mega");
  });

  it("refuses a name that a common library has", () => {
    const { status, stderr } = trimtab(["codegen", "servo", "-o", scratchFolder(), "--arduino", "--name", "Servo"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("try --name mpc_Servo")]);
  });

  it("refuses a folder whose Python module needs the C where it is", () => {
    const { folder } = codegen(LAG, ["--name", "lag", "--python"], undefined, NO_COMPILER);
    expect(() => forArduino(LAG, ["--name", "lag"], folder)).toThrow(/cannot share a folder with Python/);
    expect(existsSync(join(folder, "lag.c"))).toBe(true);
  });

  it("keeps the user's sketch, and leaves no second or older controller for it to build", () => {
    const { folder } = codegen(LAG, ["--name", "lag"], undefined, NO_COMPILER);
    forArduino(LAG, ["--name", "lag"], folder);
    expect(existsSync(join(folder, "lag.c"))).toBe(false);
    writeFileSync(join(folder, "mpc.ino"), "mine");
    codegen({ ...LAG, horizon: 7 }, ["--name", "lag"], folder, NO_COMPILER);
    expect(readFileSync(join(folder, "src/lag.h"), "utf8")).toContain("lag_HORIZON 7");
    expect(readFileSync(join(folder, "mpc.ino"), "utf8")).toBe("mine");
  });
});
