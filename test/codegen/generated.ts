import { onTestFinished } from "vitest";
import { generate } from "../../offline/codegen/generate.js";
import { buildDriver, NativeController } from "../../offline/codegen/native.js";
import { scratchFolder } from "../support/cli.js";
import { STRICT_C99 } from "../support/cortex-m/board.js";
import { findTool } from "../support/tools.js";

export const gcc = findTool("gcc", "the tests that compile generated C");
export const STRICT = [...STRICT_C99, "-Wdouble-promotion"];
export const SANITIZED = ["-O0", "-g1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

/** Generates and builds a controller, and starts it. It ends with the test. */
export function start(compiled, precision = "double", flags = ["-O0"]) {
  const code = generate(compiled, { name: "mpc", precision });
  const program = buildDriver(compiled, code, scratchFolder(), [...STRICT, ...flags]);
  const native = new NativeController(program, compiled.model.inputs.length);
  onTestFinished(() => native.close());
  return { code, native };
}
