import type { Command } from "commander";
import { MAX_PLAN_STEPS } from "../../src/links/address.js";
import { numberParser } from "../flags.js";
import type { FirmwareFlags } from "../live/firmware.js";

export function register(program: Command): void {
  const steps = numberParser(
    `from 1 to ${MAX_PLAN_STEPS}`,
    (n) => Number.isInteger(n) && n >= 1 && n <= MAX_PLAN_STEPS,
  );
  program
    .command("firmware")
    .description("write the C library for a device on the binary serial link, set up for a model")
    .argument("<model>", "a model file, a compiled controller, or a bundled model such as aircraft")
    .requiredOption("-o, --output <folder>", "where to write it")
    .option("--sketch", "add an Arduino sketch to start from, unless the folder has it already")
    .option("--double", "use double in place of float")
    .option("--plan <steps>", "how much of each plan the device keeps (default: the horizon, up to 16)", steps)
    .action(async (argument: string, flags: FirmwareFlags) => {
      const { writeFirmware } = await import("../live/firmware.js");
      writeFirmware(argument, flags);
    });
}
