import { format, parse } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../src/errors.js";
import { parseAddress } from "../../src/links/address.js";
import { ControlLoop, type LoopSummary } from "../../src/loop/index.js";
import { scenarioOf } from "../../src/plant/simulate.js";
import { addCompileFlags, addSolverFlags, controllerOptions, type CompileFlags, type SolverFlags } from "../flags.js";
import { addOutputFlags, addWatchFlags, LINK_HELP, seconds, type OutputFlags, type WatchFlags } from "../live/flags.js";
import { Recorder } from "../live/recorder.js";
import { attend, checkLiveOutputs, conclude, notice } from "../live/terminal.js";
import { loopFailures, viewFigures } from "../live/view.js";
import { loadController } from "../load.js";
import { isStandardOutput } from "../outputs.js";

interface RunFlags extends CompileFlags, SolverFlags, OutputFlags, WatchFlags {
  link: string[];
  scenario?: boolean;
  log?: string;
}

/** With several rigs, flight.csv becomes flight-1.csv, flight-2.csv and so on. */
function filesOf(flags: RunFlags, rig: number): OutputFlags & { log?: string } {
  const numbered = (path: string | undefined): string | undefined => {
    if (path === undefined || flags.link.length === 1) return path;
    if (isStandardOutput(path)) throw new InputError("several links cannot share standard output: name a file");
    const { dir, name, ext } = parse(path);
    return format({ dir, name: `${name}-${rig + 1}`, ext });
  };
  return { csv: numbered(flags.csv), report: numbered(flags.report), log: numbered(flags.log), json: flags.json };
}

/** A rig that is lost leaves the others running. One that cannot start, or is the wrong model, stops them all. */
async function runAll(loops: ControlLoop[]): Promise<LoopSummary[]> {
  const runs = loops.map((loop) => loop.run());
  try {
    return await Promise.all(runs);
  } finally {
    for (const loop of loops) loop.stop();
    await Promise.allSettled(runs);
  }
}

async function runController(argument: string, flags: RunFlags): Promise<void> {
  const names = flags.link.map((url) => parseAddress(url).name);
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated) throw new InputError(`--link ${repeated} is given twice; each rig needs its own port or prefix`);
  const files = names.map((_, rig) => filesOf(flags, rig));
  for (const outputs of files) checkLiveOutputs(argument, outputs);
  const compiled = loadController(argument, flags, flags.scenario ? scenarioOf : undefined);

  const { scenario, steps, timeout, wait } = flags;
  const shared = { scenario, steps, timeout, wait, solver: controllerOptions(flags) };
  const recorders = files.map((outputs) => new Recorder(compiled.model, outputs));
  const isRecording = flags.csv !== undefined || flags.report !== undefined;
  const loops = flags.link.map(
    (link, rig) =>
      new ControlLoop(compiled, {
        ...shared,
        link,
        log: files[rig].log,
        onNotice: (text) => notice(`${names[rig]}: ${text}`),
        onSample: isRecording ? (row) => recorders[rig].add(row) : undefined,
      }),
  );

  let incomplete: (string | undefined)[] = [];
  const job = { run: () => runAll(loops), stop: () => loops.forEach((loop) => loop.stop()) };
  const summaries = await attend(job, () => loops.map((loop) => loop.summary())).finally(async () => {
    incomplete = await Promise.all(recorders.map((recorder) => recorder.close()));
  });
  const failures = summaries.flatMap((summary) =>
    loopFailures(summary).map((failure) => failure && `${summary.link}: ${failure}`),
  );
  const text = summaries.map((summary) => viewFigures(compiled.model.name, summary)).join("\n");
  conclude(flags, { json: summaries.length === 1 ? summaries[0] : summaries, text }, [...failures, ...incomplete]);
}

export function register(program: Command): void {
  const collect = (url: string, earlier: string[] = []): string[] => [...earlier, url];
  const command = program
    .command("run")
    .description("control a device over a serial port or MQTT")
    .argument("<controller>", "a model file, a compiled controller, or a bundled model such as aircraft")
    .requiredOption("--link <url>", "where the device is; repeat it to serve several rigs", collect)
    .option("--scenario", "follow the scenario's references by sequence number, and finish at its end")
    .option("--log <file>", "write a log for replay")
    .option("--wait <seconds>", "how long to wait for the device to appear (default: for ever)", seconds)
    .addHelpText("after", LINK_HELP);
  addCompileFlags(addSolverFlags(addWatchFlags(addOutputFlags(command))));
  command.action(runController);
}
