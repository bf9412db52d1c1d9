// The work of the plant command.
import { parseAddress } from "../../src/links/address.js";
import { SimulatedDevice } from "../../src/loop/device.js";
import { loadDescription } from "../load.js";
import { warn } from "../terminal/progress.js";
import { delayWarning, faultsOf, type FaultFlags, type OutputFlags, type WatchFlags } from "./flags.js";
import { Recorder } from "./recorder.js";
import { attend, checkLiveOutputs, conclude, notice } from "./terminal.js";
import { deviceFailures, viewFigures } from "./view.js";

export interface PlantFlags extends OutputFlags, WatchFlags, FaultFlags {
  link: string;
  lockstep?: boolean;
}

export async function runPlant(argument: string, flags: PlantFlags): Promise<void> {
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
