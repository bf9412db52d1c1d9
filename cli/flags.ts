// The flags that several commands share, and parsers for their values.
import { InvalidArgumentError, Option, type Command } from "commander";
import type { ControllerOptions } from "../src/controller/types.js";

export interface CompileFlags {
  metric?: "optimal" | "jacobi" | "none";
  gamma?: number;
  alpha?: number;
}

export interface SolverFlags {
  polish?: boolean;
  cold?: boolean;
  tolerance?: number;
  maxIterations?: number;
  timeLimit?: number;
  kernel?: "simd" | "plain";
}

/** The solver counts its iterations in 32 bits. */
const MAX_ITERATIONS = 2 ** 31 - 1;

/** A parser for a flag's value that refuses anything but a finite number that passes `isAllowed`. */
export function numberParser(wanted: string, isAllowed: (value: number) => boolean): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? NaN : Number(text);
    if (Number.isFinite(value) && isAllowed(value)) return value;
    throw new InvalidArgumentError(`It must be ${wanted}.`);
  };
}

export const positiveNumber = numberParser("a number above 0", (value) => value > 0);
export const positiveInteger = numberParser("a whole number above 0", (n) => Number.isSafeInteger(n) && n > 0);
export const wholeNumber = numberParser("a whole number, 0 or more", (n) => Number.isSafeInteger(n) && n >= 0);
export const probability = numberParser("a number from 0 to 1", (value) => value >= 0 && value <= 1);

export function addCompileFlags(command: Command): Command {
  const metric = new Option("--metric <kind>", "ADMM's diagonal metric (default: chosen by measured iterations)");
  const alpha = numberParser("above 0 and at most 1", (value) => value > 0 && value <= 1);
  return command
    .addOption(metric.choices(["optimal", "jacobi", "none"]))
    .option("--gamma <multiple>", "ADMM's step size, as a multiple of γ* (default: tuned)", positiveNumber)
    .option("--alpha <value>", "over-relaxation; 0.5 is plain ADMM (default: tuned)", alpha);
}

export function addSolverFlags(command: Command): Command {
  const kernel = new Option("--kernel <kind>", "the solver's kernel (default: simd where there is WebAssembly SIMD)");
  const iterations = numberParser(
    `a whole number from 1 to ${MAX_ITERATIONS}`,
    (count) => Number.isInteger(count) && count >= 1 && count <= MAX_ITERATIONS,
  );
  return command
    .option("--no-polish", "run ADMM alone, without the polish that makes the answer exact")
    .option("--cold", "start every sample from nothing")
    .option("--tolerance <share>", "where ADMM stops without the polish", positiveNumber)
    .option("--max-iterations <count>", "the most iterations in one sample", iterations)
    .option("--time-limit <seconds>", "the most time for one sample", positiveNumber)
    .addOption(kernel.choices(["simd", "plain"]));
}

export function controllerOptions(flags: SolverFlags): ControllerOptions {
  const { polish = true, cold = false, tolerance, maxIterations, timeLimit, kernel } = flags;
  return withoutUndefined({ polish, warmStart: !cold, tolerance, maxIterations, timeLimit, kernel });
}

/** Only the compile flags that were given. */
export function compileOptions({ metric, gamma, alpha }: CompileFlags): CompileFlags {
  return withoutUndefined({ metric, gamma, alpha });
}

function withoutUndefined<Options extends object>(options: Options): Partial<Options> {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as Partial<Options>;
}
