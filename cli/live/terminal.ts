// A live run in the terminal: notices, the status line, signals, and the result.
import { InputError } from "../../src/errors.js";
import { checkOutputs, isStandardOutput } from "../outputs.js";
import { Progress } from "../terminal/progress.js";
import { printable } from "../terminal/text.js";
import type { OutputFlags } from "./flags.js";
import { statusLine, type LiveFigures } from "./view.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const STATUS_MILLISECONDS = { terminal: 500, log: 5000 };

const progress = new Progress();

export function notice(text: string): void {
  progress.clear();
  console.error(printable(text));
}

/** Shows the status line while `run` lasts, and turns Ctrl-C into `stop`, which takes a few seconds at most. */
export async function attend<Result>(
  { run, stop }: { run(): Promise<Result>; stop(): void },
  figures: () => LiveFigures[],
): Promise<Result> {
  let before = { samples: 0, at: performance.now() };
  const show = (): void => {
    const all = figures();
    const now = { samples: all.reduce((sum, { samples }) => sum + samples, 0), at: performance.now() };
    if (now.samples > 0) progress.show(statusLine(all, (1000 * (now.samples - before.samples)) / (now.at - before.at)));
    before = now;
  };
  const timer = setInterval(show, process.stderr.isTTY ? STATUS_MILLISECONDS.terminal : STATUS_MILLISECONDS.log);
  // The handlers stay until the process ends: npm repeats a signal, and the files may still be on their way to disk.
  for (const signal of SIGNALS) process.on(signal, () => stop());
  // Losing the terminal must not end the run before the safe input is sent.
  process.stderr.on("error", () => {});
  try {
    return await run();
  } finally {
    clearInterval(timer);
    progress.clear();
  }
}

export function checkLiveOutputs(input: string, { csv, report, log, json }: OutputFlags & { log?: string }): void {
  if (isStandardOutput(log)) throw new InputError("--log needs a file, not standard output");
  checkOutputs(input, { "--csv": csv, "--report": report, "--log": log, "--json": json ? "-" : undefined });
}

/** Prints the result, unless a file has taken standard output; then throws if there is any failure. */
export function conclude(
  flags: OutputFlags,
  result: { json: unknown; text: string },
  failures: (string | undefined)[],
): void {
  if (flags.json) console.log(JSON.stringify(result.json, null, 2));
  else if (![flags.csv, flags.report].some(isStandardOutput)) console.log(result.text);
  const failure = failures.filter(Boolean).join("; ");
  if (failure) throw new Error(printable(failure));
}
