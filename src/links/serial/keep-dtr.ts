import { execFile } from "node:child_process";
import { promisify } from "node:util";

const PATIENCE_MILLISECONDS = 5000;

/**
 * Has an open port leave DTR up when it closes. Linux starts every port with HUPCL set, and serialport can set that
 * flag but never clears it. Gives a warning if it could not be cleared.
 */
export async function keepDtrOnClose(path: string): Promise<string | undefined> {
  if (process.platform !== "linux") return undefined;
  try {
    await promisify(execFile)("stty", ["-F", path, "-hupcl"], { timeout: PATIENCE_MILLISECONDS });
    return undefined;
  } catch (error) {
    const { code, stderr } = error as { code?: unknown; stderr?: string };
    const cause = code === "ENOENT" ? "stty is not installed" : stderr?.trim() || "stty failed";
    return `reset=false could not be set (${cause}), so the next opening may reset the board`;
  }
}
