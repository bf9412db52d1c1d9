import type { Command } from "commander";
import { addFaultFlags, addOutputFlags, addWatchFlags, LINK_HELP, seconds } from "../live/flags.js";
import type { PlantFlags } from "../live/plant.js";

export function register(program: Command): void {
  const command = program
    .command("plant")
    .description("play the simulated plant as a device on a serial port or MQTT")
    .argument("<model>", "a model file, a compiled controller, or a bundled model such as aircraft")
    .requiredOption("--link <url>", "where the controller is")
    .option("--lockstep", "wait for each command instead of the clock")
    .option("--wait <seconds>", "how long to wait for the controller to appear (default: for ever)", seconds)
    .addHelpText("after", LINK_HELP);
  addFaultFlags(addWatchFlags(addOutputFlags(command))).action(async (argument: string, flags: PlantFlags) => {
    const { runPlant } = await import("../live/plant.js");
    await runPlant(argument, flags);
  });
}
