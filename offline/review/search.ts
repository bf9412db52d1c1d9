// A search, and not a proof, for the sample that takes the solver the most work: random starts, and then a climb from
// the hardest. Each starts cold, as after a kick that spoils the warm start.
import { Controller } from "../../src/controller/controller.js";
import type { ModelDescription } from "../../src/controller/description.js";
import type { StepResult } from "../../src/controller/types.js";
import { Simulation } from "../../src/plant/simulate.js";
import { dot } from "../../src/plant/dot.js";
import { Random } from "../../src/random.js";
import { heldEffect } from "../plant/taps.js";
import { shown, type Finding } from "./finding.js";
import type { Range } from "./ranges.js";
import type { Subject } from "./subject.js";

const MOST_SAMPLES = 1000;
const LEAST_SAMPLES = 40;
/** By default, samples × rows × variables stays below this. */
const EFFORT = 5e7;
/** The climb moves on from one of this many of the hardest so far. */
const PARENTS = 5;
/** The share of the entries that are drawn at an end of their range, where the hard samples mostly are. */
const AT_ENDS = 0.3;

export interface Search {
  /** What was searched. */
  ranges: Range[];
  samples: number;
  /** ADMM iterations and polish steps together, as `maxIterations` counts them. */
  medianWork: number;
  mostWork: number;
  /** The hardest sample, with a value for each range. */
  hardest: number[];
  /** The same count for the hardest sample of the scenario, which starts warm. */
  mostWorkInScenario: number;
  /** The least `maxIterations` with which all of these end as they do without it. */
  leastMaxIterations: number;
  statuses: Record<string, number>;
}

interface Trial {
  values: number[];
  status: string;
  work: number;
}

/** The last input kept the limits on the inputs alone, so one that would not is drawn back towards the operating point. */
function allowed(input: number[], { constraints, operatingPoint: { input: rest } }: ModelDescription): number[] {
  const shares = constraints
    .filter(({ state }) => state.every((entry) => entry === 0))
    .map(({ input: row, min, max }) => {
      const [from, to] = [dot(row, rest), dot(row, input)];
      const share = (Math.min(Math.max(to, min ?? to), max ?? to) - from) / (to - from);
      return share >= 0 ? share : 1;
    });
  const share = Math.min(1, ...shares);
  return share === 1 ? input : input.map((value, i) => rest[i] + share * (value - rest[i]));
}

function solveAt(controller: Controller, ranges: Range[], values: number[]): StepResult {
  const { operatingPoint, plant, hidesStates, measures } = controller.model;
  const pick = (of: Range["of"], part: Range["part"], others: number[] = []): number[] =>
    ranges.reduce(
      (all, range, k) =>
        range.of === of && range.part === part ? Object.assign(all, { [range.index]: values[k] }) : all,
      [...others],
    );
  const [state, disturbance] = [pick("start", "state"), pick("disturbance", "disturbance")];
  const input = allowed(pick("input", "input"), controller.model);
  controller.reset(hidesStates ? { input } : { input, state });
  for (const part of ["state", "output"] as const) {
    if (ranges.some((range) => range.of === "reference" && range.part === part)) {
      controller.setReference({ [part]: pick("reference", part, operatingPoint[part]) });
    }
  }
  if (disturbance.length > 0) controller.setDisturbance(disturbance);
  if (hidesStates) return controller.step(pick("start", "output"));
  const driven = heldEffect(plant, "output", input, disturbance);
  return controller.step(
    measures === "state" ? state : plant.C.map((row, i) => dot(row, state) + driven[i] + plant.outputOffset[i]),
  );
}

function climb(controller: Controller, ranges: Range[], samples: number, random: Random): Trial[] {
  const trials: Trial[] = [];
  const within = ({ min, max }: Range, value: number): number => Math.min(Math.max(value, min), max);
  const drawn = ({ min, max }: Range): number =>
    min + (max - min) * (random.uniform() < AT_ENDS ? Math.round(random.uniform()) : random.uniform());
  for (let count = 0; count < samples; count++) {
    const parent = count < samples / 2 ? null : trials[Math.floor(random.uniform() * Math.min(PARENTS, count))];
    const stride = 0.3 * random.uniform() ** 2;
    const values = ranges.map((range, k) =>
      parent ? within(range, parent.values[k] + stride * (range.max - range.min) * random.normal()) : drawn(range),
    );
    const { status, iterations, polishSteps } = solveAt(controller, ranges, values);
    const work = iterations + polishSteps;
    const place = trials.findIndex((trial) => trial.work < work);
    trials.splice(place < 0 ? count : place, 0, { values, status, work });
  }
  return trials;
}

/** Each sample's status and work in the quiet scenario. */
function flown(controller: Controller, { scenario }: Subject): Omit<Trial, "values">[] {
  const results: Omit<Trial, "values">[] = [];
  for (const { status } of new Simulation(controller, scenario)) {
    results.push({ status, work: controller.solver.iterations + controller.solver.polishSteps });
  }
  return results;
}

export function reviewWork(
  subject: Subject,
  ranges: Range[],
  seed: number,
  asked?: number,
): { search: Search; findings: Finding[] } {
  const { compiled } = subject;
  const { rows, variables } = compiled.tuning;
  const samples = asked ?? Math.round(Math.min(Math.max(EFFORT / (1 + rows * variables), LEAST_SAMPLES), MOST_SAMPLES));
  const trials = climb(subject.controller, ranges, samples, new Random(seed));
  const warm = flown(subject.controller, subject);
  const mostWorkInScenario = warm.reduce((most, { work }) => Math.max(most, work), 0);

  const serves = (maxIterations: number): boolean => {
    const controller = new Controller(compiled, { maxIterations });
    if (
      trials.some(
        ({ values, status, work }) => work >= maxIterations && solveAt(controller, ranges, values).status !== status,
      )
    )
      return false;
    return flown(controller, subject).every(({ status }, k) => status === warm[k]?.status);
  };
  // Lower counts are tried, since a solver that is cut short may yet have its answer.
  let leastMaxIterations = Math.max(1, trials[0].work, mostWorkInScenario);
  for (let tooFew = 0, next = leastMaxIterations - 1; next > tooFew; next = (tooFew + leastMaxIterations) >> 1) {
    if (serves(next)) leastMaxIterations = next;
    else tooFew = next;
  }

  const statuses: Record<string, number> = {};
  for (const { status } of trials) statuses[status] = (statuses[status] ?? 0) + 1;
  const search = {
    ranges,
    samples,
    medianWork: trials[samples >> 1].work,
    mostWork: trials[0].work,
    hardest: trials[0].values,
    mostWorkInScenario,
    leastMaxIterations,
    statuses,
  };
  const unsolved = (statuses["iteration-limit"] ?? 0) + (statuses.inaccurate ?? 0);
  const message = `${shown((100 * unsolved) / samples, 2)}% of the samples searched were not solved; bring the weights and the soft limits' costs nearer in size, or shorten horizon`;
  return { search, findings: unsolved > 0 ? [{ topic: "work", key: "weights", message }] : [] };
}
