import type { Command } from "commander";
import type { FitOptions } from "../../offline/firmware/fit.js";
import { libraryFor, writeLibrary } from "../../offline/firmware/library.js";
import { MAX_PLAN_STEPS } from "../../src/links/address.js";
import { layoutOf } from "../../src/links/layout.js";
import { numberParser } from "../flags.js";
import { loadDescription } from "../load.js";
import { viewLibrary } from "../terminal/firmware-view.js";
import { warn } from "../terminal/progress.js";

const MOST_BAUD = 100_000_000;

function writeFirmware(argument: string, flags: FitOptions & { output: string }): void {
  const model = loadDescription(argument);
  const library = libraryFor(model, flags.output, flags);
  for (const warning of library.fit.warnings) warn(`${argument}: ${warning}`);
  writeLibrary(library);
  console.log(viewLibrary(library, layoutOf(model), argument));
}

export function register(program: Command): void {
  const upTo = (most: number): ((text: string) => number) =>
    numberParser(`from 1 to ${most}`, (n) => Number.isInteger(n) && n >= 1 && n <= most);
  program
    .command("firmware")
    .description("write the C library for a device on the binary serial link, set up for a model")
    .argument("<model>", "a model file, a compiled controller, or a bundled model such as aircraft")
    .requiredOption("-o, --output <folder>", "where to write it")
    .option("--sketch", "add an Arduino sketch to start from, unless the folder has it already")
    .option("--double", "use double in place of float")
    .option(
      "--plan <steps>",
      "how much of each plan the device keeps (default: up to 16, or with a sketch what an AVR's Serial holds)",
      upTo(MAX_PLAN_STEPS),
    )
    .option("--baud <rate>", "the line's rate (default: 115200, or more if the model needs it)", upTo(MOST_BAUD))
    .action(writeFirmware);
}
