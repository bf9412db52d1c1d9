import type { Command } from "commander";
import { InputError } from "../../src/errors.js";
import { startBroker, type EmbeddedBroker } from "../../src/links/mqtt/broker.js";
import { SimulatedDevice, type DeviceSummary, type LoopSummary } from "../../src/loop/index.js";
import { scenarioOf } from "../../src/plant/simulate.js";
import type { TraceRow } from "../../src/plant/trace.js";
import { addCompileFlags, addSolverFlags, controllerOptions, type CompileFlags, type SolverFlags } from "../flags.js";
import {
  addFaultFlags,
  addOutputFlags,
  addSteeringFlags,
  addWatchFlags,
  delayWarning,
  faultsOf,
  type FaultFlags,
  type OutputFlags,
  type SteeringFlags,
  type WatchFlags,
} from "../live/flags.js";
import { addPageFlags, LivePage, type PageFlags } from "../pages/live.js";
import { Recorder } from "../live/recorder.js";
import { RowJoiner } from "../live/row-joiner.js";
import { notice } from "../live/screen.js";
import { viewSignals } from "../live/signals-view.js";
import { steer } from "../live/steering.js";
import { attend, checkLiveOutputs, conclude } from "../live/terminal.js";
import { alarmsOf, deviceFailures, loopFailures, viewFigures } from "../live/view.js";
import { portNumber } from "../pages/address.js";
import { RunSummary } from "../run-summary.js";
import { warn } from "../terminal/progress.js";
import { terminalStyle, viewRun } from "../terminal/run-view.js";

interface HilFlags extends CompileFlags, SolverFlags, OutputFlags, SteeringFlags, WatchFlags, FaultFlags, PageFlags {
  lockstep?: boolean;
  log?: string;
  port?: number;
}

/** Seconds for the two ends to find each other, on top of any injected delay. */
const MEETING_SECONDS = 5;

async function listen(port: number | undefined): Promise<EmbeddedBroker> {
  try {
    return await startBroker(port);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw port ? new InputError(`--port ${port} cannot be used (${code}); choose another, or leave it out`) : error;
  }
}

async function fly(
  page: LivePage,
  link: string,
  flags: HilFlags,
  onSample: (row: TraceRow) => void,
): Promise<{ controller: LoopSummary; device: DeviceSummary }> {
  const { compiled } = page;
  const { model } = compiled;
  const { lockstep, steps, timeout, log } = flags;
  const faults = faultsOf(flags, model.sampleTime);
  const joiner = new RowJoiner();
  // The plant decides when the run is over.
  const loop = page.loop({
    ...{ link, log, lockstep, timeout: 0, steps: Infinity, scenario: model.scenario !== null },
    solver: controllerOptions(flags),
    onNotice: (text) => notice(`controller: ${text}`),
    onSample: (row) => joiner.remember(row),
    onChange: (change) => "stop" in change && device.expectStop(),
  });
  const device = new SimulatedDevice(model, {
    ...{ link, lockstep, steps, timeout, faults, wait: MEETING_SECONDS + (faults.delay ?? 0) },
    onNotice: (text) => {
      notice(`plant: ${text}`);
      page.notice(`plant: ${text}`);
    },
    onSample: (row) => onSample(joiner.join(row)),
  });
  const run = async (): Promise<{ controller: LoopSummary; device: DeviceSummary }> => {
    const ends = [loop.run().finally(() => device.stop()), device.run().finally(() => loop.stop())] as const;
    await Promise.allSettled(ends);
    return { controller: await ends[0], device: await ends[1] };
  };
  const lead = (): (string | undefined)[] => [...alarmsOf(loop.summary()), viewSignals(compiled, loop)];
  await page.open();
  const stopSteering = steer(compiled, [loop], flags);
  return attend({ run, stop: () => device.stop() }, () => [device.summary()], lead).finally(stopSteering);
}

async function runHil(argument: string, flags: HilFlags): Promise<void> {
  checkLiveOutputs(argument, flags);
  const page = new LivePage(argument, flags, flags.steps ? undefined : scenarioOf);
  const { model } = page.compiled;
  const warning = delayWarning(flags, model.delay);
  if (warning && !flags.lockstep) warn(warning);
  if (flags.ui && !flags.steps) notice(`the run ends with its scenario; --steps 100000 leaves time to use the page`);

  const broker = await listen(flags.port);
  const link = `${broker.url}/hil`;
  notice(`broker: ${link}`);
  const recorder = new Recorder(model, flags);
  const flight = new RunSummary(model);
  const onSample = (row: TraceRow): void => {
    flight.add(row);
    recorder.add(row);
  };
  let incomplete: string | undefined;
  const { controller, device } = await fly(page, link, flags, onSample).finally(async () => {
    await broker.close();
    incomplete = await recorder.close();
    await page.close();
  });
  flight.diverged = device.diverged;
  const views = [viewFigures("controller", controller), viewFigures("plant", device)];
  const text = [...(flight.steps > 0 ? [viewRun(flight, terminalStyle()), ""] : []), ...views].join("\n");
  const failures = [...deviceFailures(device), ...loopFailures(controller), incomplete];
  conclude(flags, { json: { ...flight.toJSON(), controller, device }, text }, failures);
}

const EXAMPLES = `
Examples:
  trimtab hil aircraft --ui --steps 100000    watch and steer it in a browser
  trimtab hil aircraft --inject-loss 0.03 --inject-burst 3
  trimtab hil model.yaml --inject-delay 1     with "delay: 1" in the model: one sample in all`;

export function register(program: Command): void {
  const command = program
    .command("hil")
    .description("run the controller and the simulated plant in real time, over an embedded MQTT broker")
    .argument("<controller>", "a model file, a compiled controller, or a bundled model such as aircraft")
    .option("--lockstep", "wait for each command instead of the clock")
    .option("--log <file>", "write a log for replay")
    .option("--port <number>", "the broker's port on 127.0.0.1 (default: any free one)", portNumber)
    .addHelpText("after", EXAMPLES);
  addCompileFlags(
    addSolverFlags(addFaultFlags(addWatchFlags(addOutputFlags(addPageFlags(addSteeringFlags(command)))))),
  );
  command.action(runHil);
}
