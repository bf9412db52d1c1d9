import { setImmediate } from "node:timers/promises";
import type { Command } from "commander";
import { Controller } from "../../src/controller/controller.js";
import { SensorWatch } from "../../src/loop/watches/sensors.js";
import { scenarioOf, Simulation } from "../../src/plant/simulate.js";
import type { TraceRow } from "../../src/plant/trace.js";
import { addCompileFlags, addSolverFlags, controllerOptions, type CompileFlags, type SolverFlags } from "../flags.js";
import { Recorder } from "../live/recorder.js";
import { sensorFailure, sensorRows } from "../live/sensors-view.js";
import { conclude } from "../live/terminal.js";
import { loadController } from "../load.js";
import { checkOutputs, streamOutput } from "../outputs.js";
import { RunSummary } from "../run-summary.js";
import { Progress } from "../terminal/progress.js";
import { failureOf, terminalStyle, viewRun } from "../terminal/run-view.js";
import { TraceCsv } from "../trace-csv.js";

interface SimulateFlags extends CompileFlags, SolverFlags {
  csv?: string;
  report?: string;
  json?: boolean;
}

/** Between batches, signals are handled and progress is shown. */
const BATCH_MILLISECONDS = 20;

async function runSimulation(argument: string, flags: SimulateFlags): Promise<void> {
  const { csv, report, json } = flags;
  checkOutputs(argument, { "--csv": csv, "--report": report, "--json": json ? "-" : undefined });
  const compiled = loadController(argument, flags, scenarioOf);
  const controller = new Controller(compiled, controllerOptions(flags));
  controller.warmUp();

  const { model } = controller;
  const simulation = new Simulation(controller);
  const summary = new RunSummary(model);
  const sensors = new SensorWatch();
  const recorder = new Recorder(model, { report });
  const format = csv ? new TraceCsv(model) : undefined;
  const chunks = inBatches(simulation, format, (row) => {
    summary.add(row);
    sensors.add(row.step, row.sensorFaults, row.lost);
    recorder.add(row);
  });
  // A file that fails must not close the simulation, whose summary is still wanted.
  const unclosable = { [Symbol.asyncIterator]: () => ({ next: () => chunks.next() }) };
  const csvFailure = csv && (await streamOutput(csv, unclosable).catch(reasonOfFile));
  while (!(await chunks.next()).done);
  summary.diverged = simulation.diverged;
  const reportFailure = await recorder.close();

  const faults = sensors.summary();
  const text = viewRun(summary, terminalStyle(), sensorRows(faults));
  const failures = [failureOf(summary), sensorFailure(faults), csvFailure || undefined, reportFailure];
  conclude(flags, { json: { ...summary.toJSON(), ...faults }, text }, failures);
}

/** Only a file's failure has a cause from the system. */
function reasonOfFile(error: Error): string {
  if (error.cause) return error.message;
  throw error;
}

/** Runs the simulation, and yields each batch's lines of CSV if there is a format. */
async function* inBatches(
  simulation: Simulation,
  format: TraceCsv | undefined,
  onRow: (row: TraceRow) => void,
): AsyncGenerator<string> {
  const progress = new Progress();
  let text = format?.header() ?? "";
  let batchEnd = 0;
  for (const row of simulation) {
    onRow(row);
    text += format?.row(row) ?? "";
    if (performance.now() < batchEnd) continue;
    yield text;
    text = "";
    progress.show(`simulating: sample ${row.step} of ${simulation.scenario.steps}`);
    await setImmediate();
    batchEnd = performance.now() + BATCH_MILLISECONDS;
  }
  progress.clear();
  yield text;
}

export function register(program: Command): void {
  const command = program
    .command("simulate")
    .description("run the closed loop over the model's scenario")
    .argument("<controller>", "a model file, a compiled controller, or a bundled model such as aircraft")
    .option("--csv <file>", "write the trace; - is standard output")
    .option("--report <file>", "write a self-contained HTML report")
    .option("--json", "print the summary as JSON, without the plot");
  addCompileFlags(addSolverFlags(command)).action(runSimulation);
}
