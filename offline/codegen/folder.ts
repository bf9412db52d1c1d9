// The output folder, which may also hold the user's own code and other controllers.
import { existsSync, mkdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../src/errors.js";
import { systemReason } from "../files/errors.js";
import { checkWritable, writeFileAtomically } from "../files/write.js";
import { BANNER, FILE_ENDINGS, type GeneratedCode } from "./generate.js";

function pathsOf(folder: string, name: string): string[] {
  return FILE_ENDINGS.map((ending) => join(folder, name + ending));
}

function isGenerated(path: string): boolean {
  return statSync(path).isFile() && readFileSync(path, "utf8").trimStart().startsWith(BANNER);
}

/** Before any work: the folder can be made, and no file of the user's would be lost. */
export function checkFolder(folder: string, name: string): void {
  if (folder === "") throw new InputError("the name of the output folder is empty");
  let existing = resolve(folder);
  while (!existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
  if (!statSync(existing).isDirectory()) throw new InputError(`${folder}: ${existing} is a file; name a folder`);
  if (!existsSync(folder)) return;
  for (const path of pathsOf(folder, name)) {
    checkWritable(path);
    if (!existsSync(path) || isGenerated(path)) continue;
    throw new InputError(`${path} was not written by codegen, so it is left alone: choose another --name or folder`);
  }
}

export function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`${folder}: cannot be made a folder: ${systemReason(error)}`);
  }
}

/** Also removes a file of this controller's that an earlier model needed, which would no longer compile. */
export function writeFolder(folder: string, { name, files }: GeneratedCode): void {
  checkFolder(folder, name);
  makeFolder(folder);
  for (const [file, text] of files) writeFileAtomically(join(folder, file), text);
  for (const ending of FILE_ENDINGS)
    if (!files.has(name + ending)) rmSync(join(folder, name + ending), { force: true });
}
