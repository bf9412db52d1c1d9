// The output folder, which may also hold the user's own code and other controllers.
import { existsSync, mkdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { InputError } from "../../src/errors.js";
import { systemReason } from "../files/errors.js";
import { checkWritable, writeFileAtomically } from "../files/write.js";
import { BANNER } from "./banner.js";
import type { Output } from "./packages/package.js";

function isGeneratedFmu(bytes: Uint8Array): boolean {
  try {
    const [description] = Object.values(unzipSync(bytes, { filter: ({ name }) => name === "modelDescription.xml" }));
    return strFromU8(description).includes(`generationTool="${BANNER}"`);
  } catch {
    return false;
  }
}

export function isGenerated(path: string): boolean {
  if (!existsSync(path) || !statSync(path).isFile()) return false;
  const bytes = readFileSync(path);
  if (path.endsWith(".fmu")) return isGeneratedFmu(bytes);
  return bytes
    .toString("utf8", 0, 200)
    .trimStart()
    .replace(/^(\/\*|#) /, "")
    .startsWith(BANNER);
}

/** Before any work: the folder can be made, and none of these files, if the user's, would be lost. */
export function checkFolder(folder: string, files: string[]): void {
  if (folder === "") throw new InputError("the name of the output folder is empty");
  let existing = resolve(folder);
  while (!existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
  if (!statSync(existing).isDirectory()) throw new InputError(`${folder}: ${existing} is a file; name a folder`);
  for (const path of files.map((file) => join(folder, file))) {
    if (existsSync(dirname(path))) checkWritable(path);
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

/** Gives the files that it wrote, and what to tell the user of those that it left. */
export function writeFolder(
  folder: string,
  outputs: Output[],
  obsolete: string[],
): { files: string[]; warnings: string[] } {
  const isUsers = ({ path }: Output): boolean => existsSync(join(folder, path)) && !isGenerated(join(folder, path));
  const left = outputs.filter((output) => (output.starter || output.mend) && isUsers(output));
  const written = outputs.filter((output) => !left.includes(output));
  const files = written.map(({ path }) => path);
  checkFolder(folder, files);
  for (const { path, content } of written) {
    makeFolder(dirname(join(folder, path)));
    writeFileAtomically(join(folder, path), content);
  }
  for (const path of obsolete.map((file) => join(folder, file))) if (isGenerated(path)) rmSync(path);
  const warnings = left.flatMap(({ path, mend }) =>
    mend ? `${join(folder, path)} is yours, so it is left alone: ${mend}` : [],
  );
  return { files, warnings };
}
