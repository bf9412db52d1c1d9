// The problems that the settings are tried on: runs of parameter vectors from exact closed loops.
import { seal, type CompiledContent } from "../../src/controller/compiled.js";
import { Controller } from "../../src/controller/controller.js";
import type { Scenario } from "../../src/controller/description.js";
import { channelsOf } from "../../src/controller/channels.js";
import { brief } from "../../src/plant/briefing.js";
import { restingScenario, SimulatedPlant } from "../../src/plant/plant.js";
import { Random } from "../../src/random.js";
import { FREE, isOnLimit } from "../../src/solver/kernel/codes.js";
import { Solver } from "../../src/solver/solver.js";
import { indices } from "../algebra/matrices.js";

/** Consecutive samples in which some limit binds, so that each can start warm. A sample is [θ; each channel's min; max]. */
export type Run = Float64Array[];

const SEEDED_STARTS = 8;
const SEEDED_STEPS = 12;
/** A scenario's quiet samples are cheap, so it is searched this many times farther than the samples wanted. */
const SEARCH_FACTOR = 10;

function binds({ state }: Solver): boolean {
  return state.some((row) => row !== FREE);
}

/** A made-up state that breaks a soft limit is far harder for ADMM than the samples a user is likely to bring. */
function bindsUnbroken(solver: Solver): boolean {
  return binds(solver) && solver.state.every((row) => row === FREE || isOnLimit(row));
}

function record(controller: Controller, scenario: Scenario, most: number, isWanted = binds): Run[] {
  const { solver, limits } = controller;
  const plant = new SimulatedPlant({ ...controller.model, scenario });
  const runs: Run[] = [[]];
  controller.reset({ input: scenario.initialInput });
  const tell = brief(controller, scenario);
  for (let kept = 0; plant.step < Math.min(scenario.steps, SEARCH_FACTOR * most) && kept < most;) {
    tell(plant.step, plant.disturbance);
    const { u, status } = controller.step(plant.measurement);
    if (status !== "solved" && status !== "infeasible" && status !== "bad-measurement") break;
    if (status === "solved" && isWanted(solver)) {
      runs[runs.length - 1].push(Float64Array.from([...solver.theta, ...limits.min, ...limits.max]));
      kept++;
    } else if (runs[runs.length - 1].length > 0) runs.push([]);
    plant.advance(u);
  }
  return runs.filter((run) => run.length > 0);
}

/** The entries of θ that each of [state; state reference; output reference] is written to. */
function entriesOf({ model, layout }: CompiledContent): number[][] {
  const { references, referenceEntries, referenceSlots } = layout;
  const ofReference = (entry: number): number[] =>
    indices(referenceEntries.includes(entry) ? referenceSlots : 0).map(
      (slot) => references + slot * referenceEntries.length + referenceEntries.indexOf(entry),
    );
  const states = indices(model.states.length);
  return [...states.map((j) => [j]), ...indices(states.length + model.outputs.length).map(ofReference)];
}

/** For each of those, how far it can go alone from the operating point before some limit binds; 0 if none ever does. */
function bindingSizes(content: CompiledContent, resting: Float64Array): number[] {
  const channels = channelsOf(content.model);
  const unlimited = new Solver(content.qp);
  const rowsAt = (theta: ArrayLike<number>): Float64Array => {
    unlimited.theta.set(theta);
    unlimited.solve();
    return unlimited.freeRows();
  };
  const values = rowsAt(resting);
  const room = content.rowChannel.map((channel, row) => {
    const distances = [channels[channel].min, channels[channel].max].map((limit) =>
      Math.abs(limit / unlimited.unit[row] - values[row]),
    );
    return Math.min(...distances.filter((distance) => distance > 0));
  });
  return entriesOf(content).map((entries) => {
    const theta = new Float64Array(resting.length);
    for (const entry of entries) theta[entry] = 1;
    const gains = rowsAt(theta);
    const steepest = room.reduce((most, distance, row) => Math.max(most, Math.abs(gains[row]) / distance), 0);
    return steepest > 0 ? 1 / steepest : Number(gains.some((gain) => gain !== 0));
  });
}

/** Seeded starts and reference steps in turn, a few times as large as those at which the limits start to bind. */
function seededRuns(controller: Controller, content: CompiledContent, most: number): Run[] {
  const { model } = content;
  const { state, output } = model.operatingPoint;
  const resting = restingScenario(model);
  controller.reset({ input: resting.initialInput });
  controller.step(model.operatingPoint[model.measures]);
  const sizes = bindingSizes(content, controller.solver.theta);
  const random = new Random(1);
  const runs: Run[] = [];
  for (let start = 0; start < SEEDED_STARTS && runs.flat().length < most; start++) {
    const near = (centre: number[], first: number): number[] =>
      centre.map((value, j) => value + ((2 + start) / Math.sqrt(centre.length)) * sizes[first + j] * random.normal());
    const upset =
      start % 2 === 0
        ? { initialState: near(state, 0) }
        : { reference: [{ step: 0, state: near(state, state.length), output: near(output, 2 * state.length) }] };
    runs.push(
      ...record(controller, { ...resting, ...upset, steps: SEEDED_STEPS }, most - runs.flat().length, bindsUnbroken),
    );
  }
  return runs;
}

/** Up to `most` samples of the scenario or, where it has none in which a limit binds, of seeded states. */
export function tuningSamples(content: CompiledContent, most: number): Run[] {
  if (content.rowChannel.length === 0) return [];
  const controller = new Controller(seal(content), { onWarning: () => {} });
  const runs = content.model.scenario ? record(controller, content.model.scenario, most) : [];
  return runs.length > 0 ? runs : seededRuns(controller, content, most);
}
