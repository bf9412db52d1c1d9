// From a command's argument (a bundled model's name, a model file or a compiled controller) to what the command needs.
import { compile } from "../offline/compile.js";
import { inFile } from "../offline/files/errors.js";
import { readDataFile } from "../offline/files/read.js";
import { parseModel } from "../offline/model/parse.js";
import { looksCompiled, parseCompiled, type CompiledController } from "../src/controller/compiled.js";
import type { ModelDescription } from "../src/controller/description.js";
import { InputError } from "../src/errors.js";
import { resolveModelPath } from "./bundled.js";
import { compileOptions, type CompileFlags } from "./flags.js";
import { Progress, warn } from "./terminal/progress.js";

/** A model is compiled on the spot. `check` may refuse it first, before that time is spent. */
export function loadController(
  argument: string,
  flags: CompileFlags = {},
  check?: (model: ModelDescription) => void,
): CompiledController {
  const data = read(argument);
  if (!looksCompiled(data)) {
    if (check) inFile(argument, () => check(parseModel(data).description));
    return compileModel(argument, data, flags);
  }
  return inFile(argument, () => {
    const compiled = parseCompiled(data);
    const [flag] = Object.keys(compileOptions(flags));
    if (flag) throw new InputError(`this is already compiled, so --${flag} cannot apply: give the model file instead`);
    check?.(compiled.model);
    return compiled;
  });
}

/** A model file's data, not yet validated. */
export function loadModelData(argument: string): unknown {
  const data = read(argument);
  if (looksCompiled(data)) throw new InputError(`${argument}: this is already compiled: give the model file instead`);
  return data;
}

export function loadDescription(argument: string): ModelDescription {
  const data = read(argument);
  return inFile(argument, () => (looksCompiled(data) ? parseCompiled(data).model : parseModel(data).description));
}

/** Compiles with progress and warnings on standard error. */
export function compileModel(argument: string, data: unknown, flags: CompileFlags): CompiledController {
  const progress = new Progress();
  const onProgress = (message: string): void => progress.show(`compiling: ${message}`);
  const onWarning = (message: string): void => {
    progress.clear();
    warn(`${argument}: ${message}`);
  };
  try {
    return inFile(argument, () => compile(data, { ...compileOptions(flags), onProgress, onWarning }));
  } finally {
    progress.clear();
  }
}

function read(argument: string): unknown {
  return readDataFile(resolveModelPath(argument), warn);
}
