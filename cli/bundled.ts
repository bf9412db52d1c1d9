// The example models that come with the package.
import { readdirSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, parse } from "node:path";
import { InputError } from "../src/errors.js";

/** Their paths, by name. */
export function bundledModels(): Map<string, string> {
  const folder = join(dirname(createRequire(import.meta.url).resolve("trimtab-mpc/package.json")), "models");
  const files = readdirSync(folder).filter((file) => /\.(json|yaml)$/.test(file));
  return new Map(files.sort().map((file) => [parse(file).name, join(folder, file)]));
}

/** The file that a command's argument stands for. A file of that name comes before a bundled model. */
export function resolveModelPath(argument: string): string {
  if (/[\\/]/.test(argument) || isFile(argument)) return argument;
  const models = bundledModels();
  const path = models.get(argument);
  if (path) return path;
  throw new InputError(`${argument}: no such file, nor one of the bundled models: ${[...models.keys()].join(", ")}`);
}

function isFile(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
}
