import type { Command } from "commander";
import { numberParser } from "../flags.js";
import { addOutputFlags } from "../live/flags.js";
import type { ReplayFlags } from "../live/replay.js";

export function register(program: Command): void {
  const tolerance = numberParser("a number, 0 or more", (value) => value >= 0);
  const command = program
    .command("replay")
    .description("feed a recorded run back through its controller, and compare the inputs")
    .argument("<log>", "a log from run --log or hil --log")
    .option("--controller <controller>", "try another controller on the same measurements")
    .option("--tolerance <difference>", "the difference in an input that counts as the same (default: 0)", tolerance);
  addOutputFlags(command).action(async (path: string, flags: ReplayFlags) => {
    const { runReplay } = await import("../live/replay.js");
    await runReplay(path, flags);
  });
}
