import { join } from "node:path";
import { expect } from "vitest";
import { modelFile } from "../../links/support/processes.js";
import { scratchFolder, trimtab } from "../../support/cli.js";

/** The folder `rig`, as `trimtab firmware` writes it for the model. */
export function writeLibrary(model: object, flags: string[] = []) {
  const folder = join(scratchFolder(), "rig");
  expect(trimtab(["firmware", modelFile(model), "-o", folder, ...flags])).toMatchObject({ status: 0, stderr: "" });
  return { folder, sources: ["-I", folder, join(folder, "trimtab_device.c")] };
}
