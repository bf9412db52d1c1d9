import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Command } from "commander";
import { counted } from "../../offline/model/wording.js";
import { InputError } from "../../src/errors.js";
import { replayLog, type ReplaySummary } from "../../src/loop/replay.js";
import { numberParser } from "../flags.js";
import { addOutputFlags, type OutputFlags } from "../live/flags.js";
import { Recorder } from "../live/recorder.js";
import { notice } from "../live/screen.js";
import { sensorRows } from "../live/sensors-view.js";
import { checkLiveOutputs, conclude } from "../live/terminal.js";
import { warn } from "../terminal/progress.js";
import { formatNumber, printable, table } from "../terminal/text.js";

interface ReplayFlags extends OutputFlags {
  controller?: string;
  tolerance?: number;
}

function view({ model, samples, differences, largestDifference, firstDifference }: ReplaySummary): string {
  if (samples === 0) return `${printable(model)}: the log has no samples, so there is nothing to compare`;
  const replayed = `${printable(model)}: ${counted(samples, "sample")} replayed`;
  const largest = `the largest difference in an input is ${formatNumber(largestDifference, 3)}`;
  if (!firstDifference) return `${replayed}, ${largestDifference === 0 ? "identical to the log" : `and ${largest}`}`;
  const { seq, logged, replayed: now } = firstDifference;
  return [
    `${replayed}, ${differences} different; ${largest}`,
    `  first at sample ${seq}`,
    `  logged    ${logged.u.join(", ")} (${printable(logged.status)})`,
    `  replayed  ${now.u.join(", ")} (${now.status})`,
  ].join("\n");
}

async function runReplay(path: string, flags: ReplayFlags): Promise<void> {
  if (!existsSync(path)) throw new InputError(`${path}: no such file; run --log or hil --log writes a log`);
  checkLiveOutputs(resolve(path), { ...flags, isLog: true });
  if (flags.controller !== undefined) checkLiveOutputs(flags.controller, flags);
  const controller = flags.controller && (await import("../load.js")).loadController(flags.controller);

  let recorder: Recorder | undefined;
  let incomplete: string | undefined;
  const isRecording = flags.csv !== undefined || flags.report !== undefined;
  const summary = await replayLog(path, {
    controller,
    tolerance: flags.tolerance,
    onNotice: notice,
    onStart: (model) => (recorder = new Recorder(model, flags)),
    onSample: isRecording ? (row) => recorder!.add(row) : undefined,
  }).finally(async () => (incomplete = await recorder?.close()));

  const { truncated, unfinished, timeLimited, differences, samples } = summary;
  if (truncated) warn(`${path}: its last line was cut short, and is left out`);
  if (unfinished) warn(`${path}: the log has no end, so its run was killed, lost its disk, or is still going`);
  if (timeLimited && differences > 0) warn("the run had a time limit, so its results depended on the clock");
  const failure = differences > 0 ? `${differences} of ${counted(samples, "sample")} did not match the log` : undefined;
  const sensors = sensorRows(summary);
  const text = [view(summary), ...(sensors.length > 0 ? table(sensors) : [])].join("\n");
  conclude(flags, { json: summary, text }, [failure, incomplete]);
}

export function register(program: Command): void {
  const tolerance = numberParser("a number, 0 or more", (value) => value >= 0);
  const command = program
    .command("replay")
    .description("feed a recorded run back through its controller, and compare the inputs")
    .argument("<log>", "a log from run --log or hil --log")
    .option("--controller <controller>", "try another controller on the same measurements")
    .option("--tolerance <difference>", "the difference in an input that counts as the same (default: 0)", tolerance);
  addOutputFlags(command).action(runReplay);
}
