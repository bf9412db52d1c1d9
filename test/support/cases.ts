import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { columns, parseCsv } from "./traces.js";

export { columns, errorOfPeak } from "./traces.js";

const FOLDER = fileURLToPath(new URL("../fixtures/cases", import.meta.url));

/** Models that come with their exact closed loop. */
export const CASES = readdirSync(FOLDER)
  .filter((file) => file.endsWith(".json"))
  .map((file) => file.replace(/\.json$/, ""));

export const casePath = (name: string) => join(FOLDER, `${name}.json`);

export const readCase = (name: string) => JSON.parse(readFileSync(casePath(name), "utf8"));

export function exactLoop(name: string) {
  const rows = parseCsv(readFileSync(join(FOLDER, `${name}.csv`), "utf8"));
  return { states: columns(rows, "x."), inputs: columns(rows, "u.") };
}
