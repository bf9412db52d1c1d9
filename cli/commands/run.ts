import { format, parse } from "node:path";
import type { Command } from "commander";
import type { CompiledController } from "../../src/controller/compiled.js";
import { InputError } from "../../src/errors.js";
import { parseAddress } from "../../src/links/address.js";
import type { ControlLoop, LoopSummary } from "../../src/loop/index.js";
import { scenarioOf } from "../../src/plant/simulate.js";
import { addCompileFlags, addSolverFlags, controllerOptions, type CompileFlags, type SolverFlags } from "../flags.js";
import { addOutputFlags, addSteeringFlags, addWatchFlags, collect, LINK_HELP, seconds } from "../live/flags.js";
import type { OutputFlags, SteeringFlags, WatchFlags } from "../live/flags.js";
import { addPageFlags, LivePage, type PageFlags } from "../pages/live.js";
import { Recorder } from "../live/recorder.js";
import { notice } from "../live/screen.js";
import { viewSignals } from "../live/signals-view.js";
import { steer } from "../live/steering.js";
import { attend, checkLiveOutputs, conclude } from "../live/terminal.js";
import { alarmsOf, loopFailures, viewFigures } from "../live/view.js";
import { isStandardOutput } from "../outputs.js";

interface RunFlags extends CompileFlags, SolverFlags, OutputFlags, SteeringFlags, WatchFlags, PageFlags {
  link: string[];
  scenario?: boolean;
  standby?: boolean;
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

/** One line cannot hold the signals of several rigs, but it can say which needs a look. */
function leadOf(compiled: CompiledController, loops: ControlLoop[]): (string | undefined)[] {
  if (loops.length === 1) return [...alarmsOf(loops[0].summary()), viewSignals(compiled, loops[0])];
  return loops.flatMap((loop, rig) => alarmsOf(loop.summary()).map((alarm) => `${rig + 1}: ${alarm}`));
}

async function runController(argument: string, flags: RunFlags): Promise<void> {
  const names = flags.link.map((url) => parseAddress(url).name);
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated) throw new InputError(`--link ${repeated} is given twice; each rig needs its own port or prefix`);
  const files = names.map((_, rig) => filesOf(flags, rig));
  for (const outputs of files) checkLiveOutputs(argument, { ...outputs, commands: flags.commands });
  const page = new LivePage(argument, flags, flags.scenario ? scenarioOf : undefined);
  const { compiled } = page;

  const { scenario, standby, steps, timeout, wait } = flags;
  const shared = { scenario, standby, steps, timeout, wait, solver: controllerOptions(flags) };
  const recorders = files.map((outputs) => new Recorder(compiled.model, outputs));
  const isRecording = flags.csv !== undefined || flags.report !== undefined;
  const loops = flags.link.map((link, rig) =>
    page.loop({
      ...shared,
      link,
      log: files[rig].log,
      onNotice: (text) => notice(`${names[rig]}: ${text}`),
      onSample: isRecording ? (row) => recorders[rig].add(row) : undefined,
    }),
  );

  let incomplete: (string | undefined)[] = [];
  const job = { run: () => runAll(loops), stop: () => loops.forEach((loop) => loop.stop()) };
  const figures = (): LoopSummary[] => loops.map((loop) => loop.summary());
  await page.open();
  const stopSteering = steer(compiled, loops, flags);
  const summaries = await attend(job, figures, () => leadOf(compiled, loops)).finally(async () => {
    stopSteering();
    incomplete = await Promise.all(recorders.map((recorder) => recorder.close()));
    await page.close();
  });
  const failures = summaries.flatMap((summary) =>
    loopFailures(summary).map((failure) => failure && `${summary.link}: ${failure}`),
  );
  const text = summaries
    .map((summary, rig) => viewFigures(compiled.model.name, summary, viewSignals(compiled, loops[rig])))
    .join("\n");
  conclude(flags, { json: summaries.length === 1 ? summaries[0] : summaries, text }, [...failures, ...incomplete]);
}

export function register(program: Command): void {
  const command = program
    .command("run")
    .description("control a device over a serial port or MQTT")
    .argument("<controller>", "a model file, a compiled controller, or a bundled model such as aircraft")
    .requiredOption("--link <url>", "where the device is; repeat it to serve several rigs", collect)
    .option("--scenario", "follow the scenario's schedules by sequence number, and finish at its end")
    .option("--standby", "on MQTT: follow the controller that is there, and take over when it goes quiet")
    .option("--log <file>", "write a log for replay")
    .option(
      "--wait <seconds>",
      "how long to wait for the device, and its port or broker (default: for ever, or --timeout for a broker)",
      seconds,
    )
    .addHelpText("after", LINK_HELP);
  addCompileFlags(addSolverFlags(addWatchFlags(addOutputFlags(addPageFlags(addSteeringFlags(command))))));
  command.action(runController);
}
