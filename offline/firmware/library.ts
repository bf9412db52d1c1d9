// The folder that `trimtab firmware` writes.
import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { ModelDescription } from "../../src/controller/description.js";
import { layoutOf } from "../../src/links/layout.js";
import { makeFolder } from "../codegen/folder.js";
import { readRuntime } from "../codegen/template.js";
import { writeFileAtomically } from "../files/write.js";
import { fitOf, type Fit, type FitOptions } from "./fit.js";
import { modelHeader } from "./model-header.js";

export interface Library {
  folder: string;
  files: Map<string, string>;
  fit: Fit;
  /** Whether the folder has a sketch, and whether that can serve the link from an interrupt. */
  sketch: "none" | "polling" | "interruptible";
}

/** A sketch that names its own rate, as those of release 0.1 do, does not follow the header's. */
function statedBaud(sketch: string): number | undefined {
  const digits = /^\s*Serial\.begin\(\s*([1-9]\d*)/m.exec(sketch)?.[1];
  return digits ? Number(digits) : undefined;
}

export function libraryFor(model: ModelDescription, folder: string, options: FitOptions): Library {
  // The Arduino tools want a sketch named after its folder. Once it is there, it is the user's.
  const name = `${basename(resolve(folder))}.ino`;
  const path = join(folder, name);
  const own = existsSync(path) && statSync(path).isFile() ? readFileSync(path, "utf8") : undefined;
  const fresh = options.sketch && own === undefined ? readRuntime("device/examples/binary.ino") : undefined;
  const text = own ?? fresh;
  const stated = statedBaud(own ?? "");
  const fit = fitOf(layoutOf(model), { ...options, sketch: text !== undefined, baud: options.baud ?? stated });
  if (stated && stated !== fit.baud) fit.warnings.push(`${name} opens Serial at ${stated} baud: make that ${fit.baud}`);
  if (own?.includes("readings, NULL, NULL)") && model.disturbances.length > 0) {
    fit.warnings.push(
      `${name} sends no measured disturbances: pass them to trimtab_device_sample, or start a new sketch`,
    );
  }
  const files = new Map([["trimtab_model.h", modelHeader(model, fit, options.double)]]);
  for (const file of ["trimtab_device.h", "trimtab_device.c"]) files.set(file, readRuntime(`device/${file}`));
  if (fresh) files.set(name, fresh);
  const sketch =
    text === undefined ? "none" : text.includes("TRIMTAB_MODEL_SHORT_SAMPLES") ? "interruptible" : "polling";
  return { folder, files, fit, sketch };
}

export function writeLibrary({ folder, files }: Library): void {
  makeFolder(folder);
  for (const [name, text] of files) writeFileAtomically(join(folder, name), text);
}
