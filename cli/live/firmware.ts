// The work of the firmware command: the device library, with a header for one model.
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, resolve } from "node:path";
import { systemReason } from "../../offline/files/errors.js";
import { writeFileAtomically } from "../../offline/files/write.js";
import { InputError } from "../../src/errors.js";
import { formatFingerprint, layoutOf } from "../../src/links/layout.js";
import { loadDescription } from "../load.js";
import { printable } from "../terminal/text.js";
import { modelHeader, type HeaderOptions } from "./model-header.js";

export interface FirmwareFlags extends HeaderOptions {
  output: string;
  sketch?: boolean;
}

function readShipped(name: string): string {
  const root = dirname(createRequire(import.meta.url).resolve("trimtab-mpc/package.json"));
  return readFileSync(join(root, "firmware", name), "utf8");
}

export function writeFirmware(argument: string, flags: FirmwareFlags): void {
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
