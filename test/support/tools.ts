import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";

// Debian keeps daemons such as mosquitto off an ordinary user's PATH.
const FOLDERS = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin", "/usr/local/sbin"];

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The path of a tool that some tests need. Without it they are left out with a note, except in CI, where they fail. */
export function findTool(name: string, neededFor: string): string | undefined {
  const path = FOLDERS.map((folder) => join(folder, name)).find(isExecutable);
  if (path) return path;
  if (process.env.CI) throw new Error(`${name} is not installed, and CI leaves nothing out: ${neededFor}`);
  process.stderr.write(`Left out, because ${name} is not installed: ${neededFor}\n`);
  return undefined;
}
