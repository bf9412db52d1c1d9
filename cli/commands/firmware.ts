import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, resolve } from "node:path";
import type { Command } from "commander";
import { systemReason } from "../../offline/files/errors.js";
import { writeFileAtomically } from "../../offline/files/write.js";
import { modelHeader, type HeaderOptions } from "../../offline/firmware/model-header.js";
import { InputError } from "../../src/errors.js";
import { MAX_PLAN_STEPS } from "../../src/links/address.js";
import { formatFingerprint, layoutOf } from "../../src/links/layout.js";
import { numberParser } from "../flags.js";
import { loadDescription } from "../load.js";
import { printable } from "../terminal/text.js";

interface FirmwareFlags extends HeaderOptions {
  output: string;
  sketch?: boolean;
}

function readShipped(name: string): string {
  const root = dirname(createRequire(import.meta.url).resolve("trimtab-mpc/package.json"));
  return readFileSync(join(root, "c/device", name), "utf8");
}

function writeFirmware(argument: string, flags: FirmwareFlags): void {
  const { output } = flags;
  const model = loadDescription(argument);
  const files = new Map([["trimtab_model.h", modelHeader(model, flags)]]);
  for (const name of ["trimtab_device.h", "trimtab_device.c"]) files.set(name, readShipped(name));
  // The Arduino tools want a sketch named after its folder. Once it is there, it is the user's.
  const sketch = `${basename(resolve(output))}.ino`;
  if (flags.sketch && !existsSync(join(output, sketch))) files.set(sketch, readShipped("examples/binary.ino"));
  try {
    mkdirSync(output, { recursive: true });
  } catch (error) {
    throw new InputError(`${output}: cannot be made a folder: ${systemReason(error)}`);
  }
  for (const [name, text] of files) writeFileAtomically(join(output, name), text);
  const { fingerprint, text } = layoutOf(model);
  console.log(`wrote ${[...files.keys()].join(", ")} to ${output}`);
  console.log(`fingerprint ${formatFingerprint(fingerprint)}, from ${printable(text)}`);
}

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
    .action(writeFirmware);
}
