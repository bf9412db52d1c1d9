// A live run in the terminal: the status line, signals, and the result.
import { InputError } from "../../src/errors.js";
import { checkOutputs, isStandardOutput, type Reading } from "../outputs.js";
import { printable } from "../terminal/text.js";
import type { OutputFlags } from "./flags.js";
import { clearStatus, showStatus } from "./screen.js";
import { statusLine, type LiveFigures } from "./view.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const STATUS_MILLISECONDS = 500;
/** Off a terminal each status is a line of its own, so after the first only one in this many is shown. */
const LOGGED_EVERY = 10;

interface Job<Result> {
  run(): Promise<Result>;
  stop(): void;
}

/** Runs a job under the status line of its links. `lead` gives what goes before their figures. */
export function attend<Result>(
  job: Job<Result>,
  figures: () => LiveFigures[],
  lead: () => (string | undefined)[] = () => [],
): Promise<Result> {
  let before = { samples: 0, at: performance.now() };
  let [turn, hertz] = [0, 0];
  const show = (): void => {
    const all = figures();
    const now = { samples: all.reduce((sum, { samples }) => sum + samples, 0), at: performance.now() };
    if (now.samples === 0) before = now;
    if (now.samples === 0 || (!process.stderr.isTTY && turn++ % LOGGED_EVERY !== 1)) return;
    const [gained, seconds] = [now.samples - before.samples, (now.at - before.at) / 1000];
    // A plant that is slower than this display keeps its rate until a sample is overdue.
    hertz = gained > 0 ? gained / seconds : Math.min(hertz, 1 / seconds);
    showStatus([...lead(), statusLine(all, hertz)].filter(Boolean).join(" | "));
    if (gained > 0) before = now;
  };
  return attendWith(job, show);
}

/** Calls `show` now and then while `run` lasts, and turns Ctrl-C into `stop`, which takes a few seconds at most. */
export async function attendWith<Result>({ run, stop }: Job<Result>, show: () => void): Promise<Result> {
  const timer = setInterval(show, STATUS_MILLISECONDS);
  // The handlers stay until the process ends: npm repeats a signal, and the files may still be on their way to disk.
  for (const signal of SIGNALS) process.on(signal, () => stop());
  // Losing the terminal must not end the run before the safe input is sent.
  process.stderr.on("error", () => {});
  try {
    return await run();
  } finally {
    clearInterval(timer);
    clearStatus();
  }
}

export function checkLiveOutputs(input: string, flags: OutputFlags & Reading & { log?: string }): void {
  const { csv, report, log, json } = flags;
  if (isStandardOutput(log)) throw new InputError("--log needs a file, not standard output");
  const outputs = { "--csv": csv, "--report": report, "--log": log, "--json": json ? "-" : undefined };
  checkOutputs(input, outputs, flags);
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
