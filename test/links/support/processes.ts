import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { CLI, scratchFolder } from "../../support/cli.js";

export const until = <T>(condition: () => T) => vi.waitUntil(condition, { timeout: 60_000, interval: 5 });

/** A process that runs beside the test, and does not outlive it. */
export function background(command: string, args: string[], env = {}) {
  const child = spawn(command, args, { env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (chunk) => (output[name] += chunk));
  const ended = new Promise<typeof output & { status: number | null }>((resolve) =>
    child.on("close", (status) => resolve({ status, ...output })),
  );
  const kill = (signal: NodeJS.Signals = "SIGKILL") => (child.kill(signal), ended);
  onTestFinished(async () => void (await kill()));
  const says = (text: string) =>
    until(() => {
      if (output.stderr.includes(text) || output.stdout.includes(text)) return true;
      if (child.exitCode !== null) throw new Error(`${command} ended without saying "${text}":\n${output.stderr}`);
    });
  return { child, output, ended, kill, says };
}

export const start = (args: string[], env = {}) => background(process.execPath, [CLI, ...args], env);

/** `trimtab run`, once it listens. */
export async function startController(args: string[], env = {}) {
  const controller = start(["run", ...args], env);
  await controller.says("ready for measurements");
  return controller;
}

export function modelFile(model: object) {
  const path = join(scratchFolder(), "model.json");
  writeFileSync(path, JSON.stringify(model));
  return path;
}
