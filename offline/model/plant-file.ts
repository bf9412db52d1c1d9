// plant.file: the matrices of a plant, by name, from a .mat or .npz file.
import { InputError } from "../../src/errors.js";
import { folded, tolerate } from "../../src/spelling/tolerate.js";
import { readArrays } from "../files/arrays/read.js";
import { rowsOf, type Variable } from "../files/arrays/variables.js";
import { inFile } from "../files/errors.js";
import { MATRIX_KEYS } from "../plant/forms.js";
import { SECONDS } from "../plant/sample.js";
import { plantsOf } from "./flat-lists.js";
import { plantSchema } from "./schema/plant.js";
import { listed } from "./wording.js";

type Group = Record<string, unknown>;

const KEYS = [...MATRIX_KEYS, "deadTime"];
/** Other names that are read: MATLAB's for the dead time, and two for the sample time. */
const NAMES: Record<string, string[]> = {
  deadTime: ["deadTime", "InputDelay"],
  sampleTime: ["Ts", "dt", "sampleTime"],
};
const MOST_NAMED = 8;

export function loadPlantFiles(model: Group): void {
  for (const [place, plant] of plantsOf(model)) {
    const { file } = plant;
    if (typeof file !== "string") continue;
    delete plant.file;
    inFile(`${place}.file: ${file}`, () => load(readArrays(file), plant, model));
  }
}

/** What the model writes itself comes before what the file holds. */
function load(variables: Variable[], plant: Group, model: Group): void {
  const wanted = KEYS.filter((key) => (plant[key] ?? null) === null);
  const needed = plant === model.plant ? wanted.filter((key) => key === "A" || key === "B") : [];
  const find = finder(variables, needed.length > 0 ? needed : KEYS);
  const missing = needed.filter((key) => !find(key));
  if (missing.length > 0 || !KEYS.some(find)) throw new InputError(lacking(missing, variables));
  const held = wanted.filter(find).map((key) => [key, rowsOf(find(key)!)] as const);
  const matrices = Object.fromEntries(held.filter(([, value]) => value.flat().length > 0));
  if (matrices.E) refuseDescriptor(matrices.E, model);
  const unoriented = Object.entries(matrices).map(([key, value]) => [key, isVector(value) ? value.flat() : value]);
  Object.assign(plant, tolerate(plantSchema, Object.fromEntries(unoriented)));
  followSampleTime(plant, model, find("sampleTime"));
  if (!wanted.includes("deadTime")) return;
  const isLate = (variable?: Variable): boolean =>
    variable?.kind === "numbers" && rowsOf(variable).flat().some(Boolean);
  const other = ["OutputDelay", "IODelay", "InternalDelay"].map(find).find(isLate);
  if (other) throw new InputError(`its ${other.name} is not read: give plant.deadTime, or write plant.transfer`);
  if (plant.time !== "continuous" && isLate(find("InputDelay"))) {
    throw new InputError("a discrete plant's InputDelay may be in samples or in time: give plant.deadTime, as a time");
  }
}

/** A .mat file has no flat lists, so scipy saves one as a row or a column, whichever it was meant as. */
function isVector(rows: unknown[]): boolean {
  const entries = rows.flat().length;
  return entries > 1 && (rows.length === 1 || rows.length === entries);
}

/** Looks among the file's own variables or, if they have none of the `signs`, the fields of its one struct that has. */
function finder(variables: Variable[], signs: string[]): (key: string) => Variable | undefined {
  const named = (prefix: string, key: string): Variable | undefined => {
    const names = (NAMES[key] ?? [key]).map((name) => prefix + name);
    const exact = variables.find(({ name }) => names.includes(name));
    // Beside A, a variable called d or f is more likely something else than D or F.
    const isLowerCase = !variables.some(({ name }) => name === `${prefix}A`);
    return (
      exact ?? variables.find(({ name }) => (isLowerCase || key.length > 1) && names.map(folded).includes(folded(name)))
    );
  };
  const prefixes = [...new Set(["", ...variables.map(({ name }) => name.slice(0, name.lastIndexOf(".") + 1))])];
  const holders = prefixes.filter((prefix) => signs.some((key) => named(prefix, key)));
  if (holders.length > 1 && holders[0] !== "") {
    throw new InputError(
      `${listed(
        holders.slice(0, MOST_NAMED).map((prefix) => prefix.slice(0, -1)),
        "and",
      )} each hold a plant: save only one`,
    );
  }
  return (key) => named(holders[0] ?? "", key) ?? (key === "sampleTime" ? named("", key) : undefined);
}

function lacking(missing: string[], variables: Variable[]): string {
  const names = variables.slice(0, MOST_NAMED).map(({ name }) => JSON.stringify(name.slice(0, 40)));
  const holds = `it holds ${listed(names, "and") || "nothing"}${variables.length > MOST_NAMED ? ", and more" : ""}`;
  const mend = variables.some(({ kind }) => kind === "object")
    ? "an ss or tf object cannot be read, so save its matrices: [A, B, C, D] = ssdata(sys); save plant.mat A B C D"
    : "save each matrix under its own name, as in save plant.mat A B, or numpy.savez(file, A=A, B=B)";
  return `it has no ${listed(missing, "or") || "matrix of a plant"} (${holds}): ${mend}`;
}

function refuseDescriptor(E: unknown[], model: Group): void {
  if (E.length < 2 || (E[0] as unknown[]).length !== E.length || model.disturbances) return;
  throw new InputError(
    "its square E can be read in two ways: for measured disturbances, list them under disturbances; " +
      "for E·dx/dt = Ax + Bu, save E\\A and E\\B without it",
  );
}

/** A saved Ts of 0 means continuous time. Any other may be only the rate at which a continuous plant is to be sampled. */
function followSampleTime(plant: Group, model: Group, variable?: Variable): void {
  const values = variable?.kind === "numbers" ? rowsOf(variable).flat() : [];
  const period = values.length === 1 ? values[0] : undefined;
  if (period === 0) plant.time ??= "continuous";
  if (period === 0 && plant.time === "discrete") {
    throw new InputError(
      `its ${variable!.name} is 0, which means continuous time: correct time, or save the sampled plant`,
    );
  }
  const seconds = (period ?? 0) * (SECONDS[plant.timeUnit as keyof typeof SECONDS] ?? 1);
  const { sampleTime } = model;
  if (plant.time !== "discrete" || !(seconds > 0) || typeof sampleTime !== "number") return;
  if ([seconds, period!].some((saved) => Math.abs(saved / sampleTime - 1) < 1e-6)) return;
  throw new InputError(
    `its ${variable!.name} is ${period}, but sampleTime is ${sampleTime}: a discrete plant holds at one rate only`,
  );
}
