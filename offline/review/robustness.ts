// How wrong the model may be: seeded plants whose gains, dead times and speed are all off by up to a share.
import type { CompiledContent } from "../../src/controller/compiled.js";
import type { Dynamics } from "../../src/controller/description.js";
import { Random } from "../../src/random.js";
import { isUnstable } from "../design/poles.js";
import { shown, type Finding } from "./finding.js";
import { flightOf, keepsSwinging, longestLagOf } from "./flights.js";
import { lawOf } from "./law.js";
import { closed, loopOf } from "./loop.js";
import { bolderVariants, gentlerVariants, triedMend, type Mend } from "./mends.js";
import type { Subject } from "./subject.js";
import { wrongPlant, type PlantError } from "./wrong-plant.js";

const ERRORS = [0.02, 0.05, 0.1, 0.2, 0.3, 0.5];
const PLANTS = 8;
const CORNERS = 2;
/** Where samples × variables × signals is above this, a flight takes a good part of a second, and only the corners are flown. */
const LONG_FLIGHT = 1e7;
/** Few models are known better than this. */
const LEAST_ERROR = 0.05;

export interface Robustness {
  /** The largest share tried at which, and below which, every plant was survived. */
  survives: number;
  /** They end at the first share at which a plant is lost. */
  trials: { error: number; plants: number; survived: number }[];
  firstLost: (PlantError & { how: string }) | null;
  /** Whether the loop is stable around `scenario.plant`, if there is one. */
  scenarioPlantIsStable: boolean | null;
}

/** The first two are the corners at which everything is larger, and everything smaller. */
function errorsOf({ compiled: { model } }: Subject, error: number, seed: number): PlantError[] {
  const random = new Random(seed);
  return Array.from({ length: PLANTS }, (_, k) => {
    const factor = (): number => 1 + error * (k < CORNERS ? 1 - 2 * k : 2 * random.uniform() - 1);
    const deadTimes = longestLagOf(model) > 0 ? model.inputs.map(factor) : undefined;
    return { gains: model.inputs.map(factor), deadTimes, speed: factor() };
  });
}

export function reviewRobustness(subject: Subject, seed: number): { robustness: Robustness; findings: Finding[] } {
  const { compiled, controller, linear, scenario, settling, nominal, inputSizes } = subject;
  const isStableOn = (plant: Dynamics): boolean => !isUnstable(closed(loopOf(compiled, linear.law, plant)));
  // A plan by prices, or on slow sensors, may go to and fro for ever on the model itself.
  const settles = !nominal.diverged && !keepsSwinging(nominal, settling, inputSizes);
  const { states, inputs, horizon } = compiled.model;
  const flown =
    scenario.steps * horizon * inputs.length * (states.length + inputs.length) > LONG_FLIGHT ? CORNERS : PLANTS;
  const lossOn = (plant: Dynamics, isFlown: boolean): string | null => {
    if (!isStableOn(plant)) return "is unstable";
    if (!isFlown) return null;
    const flight = flightOf(controller, { ...scenario, plant });
    if (flight.diverged) return "runs away once its limits bind";
    return settles && keepsSwinging(flight, settling, inputSizes) ? "keeps swinging" : null;
  };

  const mendOn = (plant: Dynamics): Mend => {
    const { model } = subject;
    if (isStableOn(plant))
      return { key: "inputs", advice: "widen the inputs' limits, ask for smaller steps, or lengthen horizon" };
    const holds = (other: CompiledContent): boolean => !isUnstable(closed(loopOf(other, lawOf(other), plant)));
    const tried = triedMend([...gentlerVariants(model), ...bolderVariants(model)], holds);
    return tried ?? { key: "plant", advice: "no one weight mends it, so the model must be nearer the truth" };
  };

  const truth = compiled.model.scenario?.plant;
  const robustness: Robustness = {
    survives: 0,
    trials: [],
    firstLost: null,
    scenarioPlantIsStable: truth ? isStableOn(truth) : null,
  };
  const findings: Finding[] = [];
  if (!linear.stable) return { robustness, findings };
  if (nominal.diverged) {
    const message =
      "the scenario runs away once the limits bind, even on the model itself; widen the inputs' limits, lengthen horizon, or give the states soft limits that keep the plant where it can be recovered";
    return { robustness, findings: [{ topic: "stability", key: "inputs", message }] };
  }
  for (const error of ERRORS) {
    const lost = errorsOf(subject, error, seed).flatMap((one, k) => {
      const how = lossOn(wrongPlant(compiled.model, one), k < flown);
      return how ? [{ ...one, how }] : [];
    });
    robustness.trials.push({ error, plants: PLANTS, survived: PLANTS - lost.length });
    robustness.firstLost = lost[0] ?? null;
    if (lost.length > 0) break;
    robustness.survives = error;
  }

  const { firstLost, survives, trials } = robustness;
  if (firstLost && survives < LEAST_ERROR) {
    const { key, advice } = mendOn(wrongPlant(compiled.model, firstLost));
    const error = shown(100 * ERRORS[trials.length - 1]);
    findings.push({
      topic: "robustness",
      key,
      message: `on a plant that is only ${error}% off, the loop ${firstLost.how}; ${advice}`,
    });
  }
  if (truth && robustness.scenarioPlantIsStable === false) {
    const { key, advice } = mendOn(truth);
    findings.push({ topic: "robustness", key, message: `the loop is unstable around scenario.plant; ${advice}` });
  }
  return { robustness, findings };
}
