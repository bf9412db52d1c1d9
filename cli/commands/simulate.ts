import { setImmediate } from "node:timers/promises";
import type { Command } from "commander";
import { Controller } from "../../src/controller/controller.js";
import type { ModelDescription } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import { scenarioOf, Simulation } from "../../src/plant/simulate.js";
import type { TraceRow } from "../../src/plant/trace.js";
import { addCompileFlags, addSolverFlags, controllerOptions, type CompileFlags, type SolverFlags } from "../flags.js";
import { loadController } from "../load.js";
import { checkOutputs, isStandardOutput, streamOutput, writeOutput } from "../outputs.js";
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
/** Samples × signals. A report is built from the whole trace in memory. */
const LARGEST_REPORT = 20_000_000;

async function runSimulation(argument: string, flags: SimulateFlags): Promise<void> {
  const { csv, report, json } = flags;
  checkOutputs(argument, { "--csv": csv, "--report": report, "--json": json ? "-" : undefined });
  const compiled = loadController(argument, flags, (model) => checkRunnable(model, flags));
  const controller = new Controller(compiled, controllerOptions(flags));
  controller.warmUp();

  const { model } = controller;
  const simulation = new Simulation(controller);
  const summary = new RunSummary(model);
  const rows: TraceRow[] = [];
  const format = csv ? new TraceCsv(model) : undefined;
  const chunks = inBatches(simulation, format, (row) => {
    summary.add(row);
    if (report) rows.push(row);
  });
  if (csv) await streamOutput(csv, chunks);
  else while (!(await chunks.next()).done);
  summary.diverged = simulation.diverged;

  if (report) {
    const { traceReport } = await import("../../ui/report/trace-report.js");
    writeOutput(report, traceReport({ model, rows }));
  }
  if (json) console.log(JSON.stringify(summary, null, 2));
  else if (![csv, report].some(isStandardOutput)) console.log(viewRun(summary, terminalStyle()));
  const failure = failureOf(summary);
  if (failure) throw new Error(failure);
}

function checkRunnable(model: ModelDescription, { report }: SimulateFlags): void {
  const { steps } = scenarioOf(model);
  const most = Math.floor(LARGEST_REPORT / (model.states.length + model.outputs.length + model.inputs.length + 10));
  if (report && steps > most) {
    throw new InputError(`scenario.steps is ${steps}, but a report of this model holds ${most} samples: use --csv`);
  }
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
