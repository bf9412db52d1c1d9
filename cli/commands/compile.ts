import type { Command } from "commander";
import { addCompileFlags, type CompileFlags } from "../flags.js";
import { compileModel, loadModelData } from "../load.js";
import { checkOutputs, isStandardOutput, writeOutput } from "../outputs.js";
import { viewTuning } from "../terminal/tuning-view.js";

interface Flags extends CompileFlags {
  output?: string;
  json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command("compile")
    .description("check a model, tune its solver and write the compiled controller")
    .argument("<model>", "a JSON or YAML model file, or the name of a bundled model")
    .option("-o, --output <file>", "where to write the controller (default: check and report only)")
    .option("--json", "print what was chosen as JSON");
  addCompileFlags(command).action(run);
}

function run(argument: string, flags: Flags): void {
  const { output, json } = flags;
  checkOutputs(argument, { "-o": output, "--json": json ? "-" : undefined });
  const compiled = compileModel(argument, loadModelData(argument), flags);
  if (output) writeOutput(output, `${JSON.stringify(compiled)}\n`);
  if (json) console.log(JSON.stringify({ name: compiled.model.name, ...compiled.tuning }, null, 2));
  else if (!isStandardOutput(output)) console.log(viewTuning(compiled, output ?? "nothing; add -o FILE to keep it"));
}
