import type { Command } from "commander";
import { checkFolder, writeFolder } from "../../offline/codegen/folder.js";
import { generate } from "../../offline/codegen/generate.js";
import { nameFrom, requireName } from "../../offline/codegen/names.js";
import { checkPrecision } from "../../offline/codegen/precision.js";
import { inFile } from "../../offline/files/errors.js";
import { addCompileFlags, positiveInteger, type CompileFlags } from "../flags.js";
import { loadController } from "../load.js";
import { precisionWarning, summarise, viewCode } from "../terminal/codegen-view.js";
import { warn } from "../terminal/progress.js";

interface Flags extends CompileFlags {
  output: string;
  name?: string;
  float?: boolean;
  selfTest?: number;
  json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command("codegen")
    .description("write a controller as C99, for a microcontroller or any other program")
    .argument("<controller>", "a compiled controller, a model file, or the name of a bundled model")
    .requiredOption("-o, --output <folder>", "where to write the files")
    .option("--name <prefix>", "the prefix of every file and symbol (default: from the model's name)")
    .option("--float", "use single precision, and check that it is enough for this model")
    .option(
      "--self-test <samples>",
      "how many samples the self-test holds (default: 2000 numbers' worth)",
      positiveInteger,
    )
    .option("--json", "print the summary as JSON");
  addCompileFlags(command).action(run);
}

async function run(argument: string, flags: Flags): Promise<void> {
  const nameFor = (model: { name: string }): string => flags.name ?? nameFrom(model.name);
  if (flags.name !== undefined) {
    requireName(flags.name);
    checkFolder(flags.output, flags.name);
  }
  const compiled = loadController(argument, flags);
  const target = { name: nameFor(compiled.model), precision: flags.float ? "float" : "double" } as const;
  const code = inFile(argument, () => generate(compiled, target, flags.selfTest));
  writeFolder(flags.output, code);
  const report = flags.float ? await checkPrecision(compiled, code) : null;
  const summary = summarise(code, flags.output, report);
  console.log(flags.json ? JSON.stringify(summary, null, 2) : viewCode(summary));
  const warning = report && precisionWarning(report);
  if (warning) warn(`${argument}: ${warning}`);
}
