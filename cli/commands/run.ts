import type { Command } from "commander";
import { addCompileFlags, addSolverFlags } from "../flags.js";
import { addOutputFlags, addWatchFlags, LINK_HELP, seconds } from "../live/flags.js";
import type { RunFlags } from "../live/run.js";

export function register(program: Command): void {
  const collect = (url: string, earlier: string[] = []): string[] => [...earlier, url];
  const command = program
    .command("run")
    .description("control a device over a serial port or MQTT")
    .argument("<controller>", "a model file, a compiled controller, or a bundled model such as aircraft")
    .requiredOption("--link <url>", "where the device is; repeat it to serve several rigs", collect)
    .option("--scenario", "follow the scenario's references by sequence number, and finish at its end")
    .option("--log <file>", "write a log for replay")
    .option("--wait <seconds>", "how long to wait for the device to appear (default: for ever)", seconds)
    .addHelpText("after", LINK_HELP);
  addCompileFlags(addSolverFlags(addWatchFlags(addOutputFlags(command))));
  command.action(async (argument: string, flags: RunFlags) => {
    const { runController } = await import("../live/run.js");
    await runController(argument, flags);
  });
}
