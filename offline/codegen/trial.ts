// Tries generated code with this machine's compiler, before it reaches a board.
import type { CompiledController } from "../../src/controller/compiled.js";
import { flyNative } from "./flight.js";
import type { GeneratedCode } from "./generate.js";
import { buildDriver, inScratchFolder, NativeController, NoCompiler } from "./native.js";
import { flyRoundedData, judgePrecision, type PrecisionReport } from "./precision.js";

export interface SelfTestReport {
  hasCompiler: boolean;
  notRunBecause: string | null;
  /** The first sample that differs from the host's, from 1, or 0 if none does. */
  failedAt: number | null;
}

export interface Trial {
  selfTest: SelfTestReport;
  /** Only single precision is flown, since the self-test says all that there is to say of double. */
  flight: PrecisionReport | null;
}

export async function tryCode(compiled: CompiledController, code: GeneratedCode): Promise<Trial> {
  const scenario = { ...code.recording.scenario, steps: code.recording.rows.length };
  const isFlown = code.precision === "float";
  const native = async (folder: string): Promise<Trial> => {
    // The self-test alone is too short to repay optimising.
    const program = buildDriver(compiled, code, folder, [isFlown ? "-O1" : "-O0"]);
    const controller = new NativeController(program, compiled.model.inputs.length);
    try {
      const [failedAt] = await controller.call("self_test");
      const flight = isFlown
        ? judgePrecision(compiled, code, await flyNative(controller, compiled.model, scenario))
        : null;
      return { selfTest: { hasCompiler: true, notRunBecause: null, failedAt }, flight };
    } finally {
      await controller.close();
    }
  };
  return inScratchFolder(native).catch((error: Error) => ({
    selfTest: { hasCompiler: !(error instanceof NoCompiler), notRunBecause: error.message, failedAt: null },
    flight: isFlown ? judgePrecision(compiled, code, flyRoundedData(compiled, scenario), error.message) : null,
  }));
}
