import { Option, type Command } from "commander";
import { inFile } from "../../offline/files/errors.js";
import { readDataFile } from "../../offline/files/read.js";
import { solve, type Qp, type QpStatus, type SolveOptions } from "../../offline/solve/index.js";
import { positiveInteger, positiveNumber } from "../flags.js";
import { warn } from "../terminal/progress.js";

const FAILURES: Record<Exclude<QpStatus, "solved">, string> = {
  infeasible: "no x meets all the limits; y is the certificate, and its nonzero entries are the rows in conflict",
  unbounded: "the cost falls without end; x is the direction in which it does",
  "iteration-limit": "the iterations ran out: raise --max-iterations",
  inaccurate: "rounding keeps the residuals above the tolerance: raise --tolerance, or rescale the problem",
};

function run(file: string, options: SolveOptions): void {
  const qp = readDataFile(file, warn) as Qp;
  const solution = inFile(file, () => solve(qp, options));
  console.log(JSON.stringify(solution));
  if (solution.status !== "solved") throw new Error(`${file}: ${FAILURES[solution.status]}`);
}

export function register(program: Command): void {
  const metric = new Option("--metric <kind>", "ADMM's diagonal metric (default: optimised briefly)");
  program
    .command("solve")
    .description("minimise ½xᵀPx + qᵀx subject to l ≤ Ax ≤ u, and print the answer as JSON")
    .argument("<qp>", "a JSON or YAML file with P, q, A, l and u; null is no limit")
    .option("--tolerance <size>", "the most that the absolute residuals and the duality gap may be", positiveNumber)
    .option("--max-iterations <count>", "ADMM iterations and polish steps, together", positiveInteger)
    .addOption(metric.choices(["optimal", "jacobi"]))
    .action(run);
}
