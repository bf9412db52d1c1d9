import type { Command } from "commander";
import { parseAddress } from "../../src/links/address.js";
import { SimulatedDevice } from "../../src/loop/device.js";
import {
  addFaultFlags,
  addOutputFlags,
  addWatchFlags,
  delayWarning,
  faultsOf,
  LINK_HELP,
  seconds,
  type FaultFlags,
  type OutputFlags,
  type WatchFlags,
} from "../live/flags.js";
import { Recorder } from "../live/recorder.js";
import { notice } from "../live/screen.js";
import { attend, checkLiveOutputs, conclude } from "../live/terminal.js";
import { deviceFailures, viewFigures } from "../live/view.js";
import { loadDescription } from "../load.js";
import { warn } from "../terminal/progress.js";

interface PlantFlags extends OutputFlags, WatchFlags, FaultFlags {
  link: string;
  lockstep?: boolean;
}

async function runPlant(argument: string, flags: PlantFlags): Promise<void> {
  const { link, lockstep, steps, timeout, wait } = flags;
  const { name } = parseAddress(link);
  checkLiveOutputs(argument, flags);
  const model = loadDescription(argument);
  const warning = delayWarning(flags, model.delay);
  if (warning && !lockstep) warn(warning);

  const recorder = new Recorder(model, flags);
  const device = new SimulatedDevice(model, {
    ...{ link, lockstep, steps, timeout, wait },
    faults: faultsOf(flags, model.sampleTime),
    onNotice: (text) => notice(`${name}: ${text}`),
    onSample: (row) => recorder.add(row),
  });
  let incomplete: string | undefined;
  const job = { run: () => device.run(), stop: () => device.stop() };
  const summary = await attend(job, () => [device.summary()]).finally(
    async () => (incomplete = await recorder.close()),
  );
  const text = viewFigures(`${model.name}'s plant`, summary);
  conclude(flags, { json: summary, text }, [...deviceFailures(summary), incomplete]);
}

export function register(program: Command): void {
  const command = program
    .command("plant")
    .description("play the simulated plant as a device on a serial port or MQTT")
    .argument("<model>", "a model file, a compiled controller, or a bundled model such as aircraft")
    .requiredOption("--link <url>", "where the controller is")
    .option("--lockstep", "wait for each command instead of the clock")
    .option("--wait <seconds>", "how long to wait for the controller to appear (default: for ever)", seconds)
    .addHelpText("after", LINK_HELP);
  addFaultFlags(addWatchFlags(addOutputFlags(command))).action(runPlant);
}
