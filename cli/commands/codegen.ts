import { Option, type Command } from "commander";
import { checkFolder, writeFolder } from "../../offline/codegen/folder.js";
import { FILE_ENDINGS, generate } from "../../offline/codegen/generate.js";
import { nameFrom, requireName } from "../../offline/codegen/names.js";
import { bundle, isArduinoFolder, reservedNames, type Packaging } from "../../offline/codegen/packages/bundle.js";
import { tryCode } from "../../offline/codegen/trial.js";
import { inFile } from "../../offline/files/errors.js";
import { STEADY_GAIN_WARNING } from "../../src/controller/controller.js";
import { addCompileFlags, positiveInteger, type CompileFlags } from "../flags.js";
import { loadController } from "../load.js";
import { summarise, viewCode } from "../terminal/codegen-view.js";
import { codeWarnings } from "../terminal/codegen-warnings.js";
import { warn } from "../terminal/progress.js";

interface Flags extends CompileFlags, Packaging {
  output: string;
  name?: string;
  float?: boolean;
  double?: boolean;
  selfTest?: number;
  json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command("codegen")
    .description("write a controller as C99, for a microcontroller, Arduino, Python, Simulink or any other program")
    .argument("<controller>", "a compiled controller, a model file, or the name of a bundled model")
    .requiredOption("-o, --output <folder>", "where to write the files")
    .option("--name <prefix>", "the prefix of every file and symbol (default: from the model's name)")
    .option("--float", "use single precision, and check that it is enough for this model")
    .addOption(new Option("--double", "use double precision (the default, except for Arduino)").conflicts("float"))
    .option("--arduino", "make the folder a sketch, which is also a library for Arduino and PlatformIO")
    .option("--cmake", "also write a CMake target")
    .option("--python", "also write NAME.py, a module that pip can install")
    .option("--fmu", "also write NAME.fmu, for co-simulation in Simulink and Modelica tools")
    .option(
      "--self-test <samples>",
      "how many samples the self-test holds (default: 2000 numbers' worth)",
      positiveInteger,
    )
    .option("--json", "print the summary as JSON");
  addCompileFlags(command).action(run);
}

async function run(argument: string, given: Flags): Promise<void> {
  const { output: folder } = given;
  const flags = { ...given, arduino: given.arduino || isArduinoFolder(folder) };
  const reserved = reservedNames(flags);
  if (flags.name !== undefined) requireName(flags.name, reserved);
  checkFolder(
    folder,
    flags.name === undefined || flags.arduino ? [] : FILE_ENDINGS.map((ending) => flags.name + ending),
  );
  const compiled = loadController(argument, flags);
  if (compiled.estimator && !compiled.estimator.doubt) warn(`${argument}: ${STEADY_GAIN_WARNING}`);
  const name = flags.name ?? nameFrom(compiled.model.name, reserved);
  const precision = flags.float || (flags.arduino && !flags.double) ? "float" : "double";
  const code = inFile(argument, () => generate(compiled, { name, precision }, flags.selfTest));
  const { outputs, obsolete, packages } = await bundle(compiled, code, folder, flags);
  const { files, warnings } = writeFolder(folder, outputs, obsolete);
  const summary = summarise(code, { folder, files, packages }, await tryCode(compiled, code));
  console.log(flags.json ? JSON.stringify(summary, null, 2) : viewCode(summary));
  const ofPackages = Object.values(packages).flatMap(({ warning }) => warning ?? []);
  for (const warning of [...codeWarnings(summary), ...ofPackages, ...warnings]) warn(`${argument}: ${warning}`);
}
