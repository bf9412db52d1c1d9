import type { Command } from "commander";
import { addCompileFlags, addSolverFlags } from "../flags.js";
import type { SimulateFlags } from "../simulation.js";

export function register(program: Command): void {
  const command = program
    .command("simulate")
    .description("run the closed loop over the model's scenario")
    .argument("<controller>", "a model file, a compiled controller, or a bundled model such as aircraft")
    .option("--csv <file>", "write the trace; - is standard output")
    .option("--report <file>", "write a self-contained HTML report")
    .option("--json", "print the summary as JSON, without the plot");
  addCompileFlags(addSolverFlags(command)).action(async (argument: string, flags: SimulateFlags) => {
    const { runSimulation } = await import("../simulation.js");
    await runSimulation(argument, flags);
  });
}
