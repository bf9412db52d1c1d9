import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export { parseCsv } from "./traces.js";

export const PROJECT = fileURLToPath(new URL("../../", import.meta.url));
export const CLI = join(PROJECT, "dist/cli/main.js");

/** Runs the built command to its end. */
export function trimtab(args: string[], options: { cwd?: string; env?: Record<string, string> } = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    cwd: options.cwd,
    env: { ...process.env, ...options.env },
    encoding: "utf8",
    timeout: 110_000,
    maxBuffer: 1 << 28,
  });
  return { status, stdout, stderr };
}

/** An empty folder that is removed when the current test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "trimtab-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
