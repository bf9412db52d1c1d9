// npm run bench -- [MODEL...] [--no-polish] [--json]: step time, iterations and error, for each bundled model by default.
// It times the built code in dist/, around Controller.step alone.
import { existsSync, readFileSync } from "node:fs";
import { format, parse, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { bundledModels, resolveModelPath } from "../dist/cli/bundled.js";
import { addCompileFlags, addSolverFlags, controllerOptions, positiveInteger } from "../dist/cli/flags.js";
import type { CompileFlags, SolverFlags } from "../dist/cli/flags.js";
import { loadController, loadModelData } from "../dist/cli/load.js";
import { formatNumber, table } from "../dist/cli/terminal/text.js";
import { parseModel } from "../dist/offline/model/parse.js";
import { Controller, InputError, type CompiledController } from "../dist/src/index.js";
import { SimulatedPlant } from "../dist/src/plant/plant.js";
import { scenarioOf, simulate } from "../dist/src/plant/simulate.js";
import { columns, errorOfPeak, parseCsv } from "../test/support/traces.js";
import { naiveController } from "../test/support/naive-controller.js";
import { largest, machine, mean, sampleTimes } from "./timing.js";

interface Flags extends CompileFlags, SolverFlags {
  flights: number;
  json?: boolean;
}

interface Accuracy {
  /** The largest input error, as a share of that input's peak. */
  error: number | null;
  reference: string;
}

interface Result extends Accuracy {
  model: string;
  meanMicroseconds: number;
  worstMicroseconds: number;
  meanIterations: number;
  mostIterations: number;
  unsolved: number;
}

/** Beyond this the plain formulation takes minutes, and its powers of A may be less accurate than what they check. */
const LONGEST_NAIVE_HORIZON = 40;
const QUADPROG_MILLISECONDS = 10_000;
const UNCHECKED: Accuracy = { error: null, reference: "none" };

/** The exact inputs, if they are stored beside the model file or, for a bundled model, among the test cases. */
function storedInputs(argument: string): number[][] | undefined {
  const path = resolve(resolveModelPath(argument));
  const { dir, name } = parse(path);
  const isBundled = [...bundledModels().values()].includes(path);
  const folder = isBundled ? fileURLToPath(new URL("../test/fixtures/cases", import.meta.url)) : dir;
  const stored = format({ dir: folder, name, ext: ".csv" });
  const rows = existsSync(stored) ? parseCsv(readFileSync(stored, "utf8")) : [];
  // A trace with statuses came from simulate, and would only compare the solver with itself.
  return rows.length > 0 && !("status" in rows[0]) ? columns(rows, "u.") : undefined;
}

/** The plain formulation knows no dead time, feedthrough, price or schedule other than the references'. */
function isPlain({ plant, foresees = [], inputs, scenario }: Controller["model"]): boolean {
  const hasPrices = inputs.some(({ price }) => price !== undefined);
  const isScheduled = foresees.length > 0 || scenario?.limits !== undefined;
  return !plant.taps && !plant.D && !plant.F && !hasPrices && !isScheduled;
}

/** Gives the same measurements to the controller and to a plain formulation solved by quadprog, where that can cope. */
function againstQuadprog(argument: string, compiled: CompiledController, controller: Controller): Accuracy {
  const model = parseModel(loadModelData(argument));
  const { horizon, inputs, outputs, operatingPoint, plant } = model.description;
  if (horizon > LONGEST_NAIVE_HORIZON || !isPlain(model.description)) return UNCHECKED;
  // Its steady-state targets need a square plant with no integrator, and a weight on each output.
  const isSettling = (): boolean =>
    new SingularValueDecomposition(Matrix.eye(plant.A.length).sub(plant.A)).condition < 1e8;
  const isSquare = inputs.length === outputs.length && model.weights.output.every((row, i) => row[i] > 0);
  if (model.offsetFree && !(isSquare && isSettling())) return UNCHECKED;

  const naive = naiveController(model, compiled.estimator);
  const simulated = new SimulatedPlant(model.description);
  const { steps, reference } = scenarioOf(model.description);
  const [actual, expected]: number[][][] = [[], []];
  controller.reset({ state: operatingPoint.state });
  controller.scheduleReferences(reference);
  const end = performance.now() + QUADPROG_MILLISECONDS;
  while (simulated.step < steps && performance.now() < end) {
    controller.setDisturbance(simulated.disturbance);
    const { u, status } = controller.step(simulated.measurement);
    if (status === "infeasible") return UNCHECKED;
    actual.push([...u]);
    expected.push(naive([...simulated.measurement], [...simulated.disturbance]));
    simulated.advance(u);
  }
  return { error: errorOfPeak(actual, expected), reference: `quadprog, ${actual.length} of ${steps} samples` };
}

function measure(argument: string, flags: Flags): Result {
  const compiled = loadController(argument, flags, scenarioOf);
  const controller = new Controller(compiled, controllerOptions(flags));
  controller.warmUp();
  const { rows } = simulate(controller);
  const times = sampleTimes(controller, rows, flags.flights);
  const iterations = rows.map((row) => row.iterations);
  const exact = storedInputs(argument);
  const inputs = rows.map(({ input }) => input);
  return {
    model: parse(argument).name,
    meanMicroseconds: mean(times),
    worstMicroseconds: largest(times),
    meanIterations: mean(iterations),
    mostIterations: largest(iterations),
    unsolved: rows.filter(({ status }) => status !== "solved").length,
    ...(exact
      ? { error: errorOfPeak(inputs, exact), reference: "stored exact loop" }
      : againstQuadprog(argument, compiled, controller)),
  };
}

function view(results: Result[]): string {
  const header = ["model", "mean µs", "worst µs", "mean iterations", "most", "unsolved", "error of peak", "against"];
  const rows = results.map((result) => [
    result.model,
    ...[result.meanMicroseconds, result.worstMicroseconds, result.meanIterations].map((value) =>
      formatNumber(value, 3),
    ),
    String(result.mostIterations),
    String(result.unsolved),
    result.error?.toExponential(1) ?? "not checked",
    result.reference,
  ]);
  return [machine(), ...table([header, ...rows])].join("\n");
}

const command = new Command("npm run bench --")
  .argument("[models...]", "model files, or names of bundled models (default: all of those)")
  .option("--flights <count>", "the most flights to time", positiveInteger, 501)
  .option("--json", "print the results as JSON");
addCompileFlags(addSolverFlags(command)).parse();

try {
  const flags = command.opts<Flags>();
  const models = command.args.length > 0 ? command.args : [...bundledModels().keys()];
  const results = models.map((argument) => measure(argument, flags));
  console.log(flags.json ? JSON.stringify(results, null, 2) : view(results));
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  command.error(error.message, { exitCode: 2 });
}
