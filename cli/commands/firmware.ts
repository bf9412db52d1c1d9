import type { Command } from "commander";
import type { FitOptions } from "../../offline/firmware/fit.js";
import { libraryFor, writeLibrary } from "../../offline/firmware/library.js";
import type { ModelDescription } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import { describeRig } from "../../src/excite/rig.js";
import { MAX_PLAN_STEPS } from "../../src/links/address.js";
import { layoutOf } from "../../src/links/layout.js";
import { numberParser } from "../flags.js";
import { loadDescription } from "../load.js";
import { addRigFlags, rigFromFlags, type RigFlags } from "../rig-flags.js";
import { viewLibrary } from "../terminal/firmware-view.js";
import { warn } from "../terminal/progress.js";

const MOST_BAUD = 100_000_000;

type Flags = FitOptions & RigFlags & { output: string };

function describe(argument: string | undefined, flags: Flags): ModelDescription {
  if (argument === undefined) return describeRig(rigFromFlags(flags), MAX_PLAN_STEPS);
  if (flags.inputs || flags.outputs || flags.disturbances || flags.sampleTime || flags.safe) {
    throw new InputError("the model gives the signals, their safe values and the sample time: leave those flags out");
  }
  return loadDescription(argument);
}

function writeFirmware(argument: string | undefined, flags: Flags): void {
  const model = describe(argument, flags);
  const library = libraryFor(model, flags.output, flags);
  for (const warning of library.fit.warnings) warn(argument ? `${argument}: ${warning}` : warning);
  writeLibrary(library);
  console.log(viewLibrary(library, layoutOf(model), argument));
}

export function register(program: Command): void {
  const upTo = (most: number): ((text: string) => number) =>
    numberParser(`from 1 to ${most}`, (n) => Number.isInteger(n) && n >= 1 && n <= most);
  const command = program
    .command("firmware")
    .description("write the C library for a device on the binary serial link, set up for a model or a rig")
    .argument("[model]", "a model file, a compiled controller, or a bundled model such as aircraft")
    .requiredOption("-o, --output <folder>", "where to write it")
    .option("--sketch", "add an Arduino sketch to start from, unless the folder has it already")
    .option("--double", "use double in place of float")
    .option(
      "--plan <steps>",
      "how much of each plan the device keeps (default: up to 16, or with a sketch what an AVR's Serial holds)",
      upTo(MAX_PLAN_STEPS),
    )
    .option("--baud <rate>", "the line's rate (default: 115200, or more if the model needs it)", upTo(MOST_BAUD));
  addRigFlags(command).action(writeFirmware);
}
