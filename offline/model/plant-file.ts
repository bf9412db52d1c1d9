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

/** What the model writes itself comes before what the file holds. */
export function loadPlantFiles(model: Group): void {
  for (const [place, plant] of plantsOf(model)) {
    const { file } = plant;
    if (typeof file !== "string") continue;
    inFile(`${place}.file: ${file}`, () => {
      const variables = readArrays(file);
      const find = finder(variables, place === "plant" && !plant.A ? ["A"] : KEYS);
      const missing = place === "plant" ? ["A", "B"].filter((key) => !plant[key] && !find(key)) : [];
      if (missing.length > 0 || !KEYS.some(find)) throw new InputError(lacking(missing, variables));
      const held = KEYS.flatMap((key) => ((plant[key] ?? !find(key)) ? [] : [[key, rowsOf(find(key)!)] as const]));
      const matrices = Object.fromEntries(held.filter(([, value]) => value.flat().length > 0));
      if (matrices.deadTime) matrices.deadTime = matrices.deadTime.flat();
      if (matrices.E) refuseDescriptor(matrices.E, model);
      if (matrices.deadTime && folded(find("deadTime")!.name).endsWith("inputdelay"))
        requireContinuous(plant, find("sampleTime"));
      Object.assign(plant, tolerate(plantSchema, matrices));
      followSampleTime(plant, model, find("sampleTime"));
    });
    delete plant.file;
  }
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

function periodOf(variable?: Variable): number | undefined {
  const values = variable?.kind === "numbers" ? rowsOf(variable).flat() : [];
  return values.length === 1 ? values[0] : undefined;
}

function requireContinuous(plant: Group, period?: Variable): void {
  if (plant.time === "continuous" || (!plant.time && periodOf(period) === 0)) return;
  throw new InputError(
    "a discrete plant's InputDelay may be in samples or in time: give deadTime, as a time, in the model",
  );
}

/** A saved Ts of 0 means continuous time. Any other may be only the rate at which a continuous plant is to be sampled. */
function followSampleTime(plant: Group, model: Group, variable?: Variable): void {
  const period = periodOf(variable);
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
