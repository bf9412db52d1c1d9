import type { Command } from "commander";
import { addCompileFlags, addSolverFlags, numberParser } from "../flags.js";
import { addFaultFlags, addOutputFlags, addWatchFlags } from "../live/flags.js";
import type { HilFlags } from "../live/hil.js";

const EXAMPLES = `
Examples:
  trimtab hil aircraft --inject-loss 0.03 --inject-burst 3
  trimtab hil model.yaml --inject-delay 1     with "delay: 1" in the model: one sample in all`;

export function register(program: Command): void {
  const port = numberParser("a port from 1 to 65535", (n) => Number.isInteger(n) && n >= 1 && n <= 65535);
  const command = program
    .command("hil")
    .description("run the controller and the simulated plant in real time, over an embedded MQTT broker")
    .argument("<controller>", "a model file, a compiled controller, or a bundled model such as aircraft")
    .option("--lockstep", "wait for each command instead of the clock")
    .option("--log <file>", "write a log for replay")
    .option("--port <number>", "the broker's port on 127.0.0.1 (default: any free one)", port)
    .addHelpText("after", EXAMPLES);
  addCompileFlags(addSolverFlags(addFaultFlags(addWatchFlags(addOutputFlags(command)))));
  command.action(async (argument: string, flags: HilFlags) => {
    const { runHil } = await import("../live/hil.js");
    await runHil(argument, flags);
  });
}
