// The problems that the settings are tried on: runs of parameter vectors from exact closed loops.
import { seal, type CompiledContent } from "../../src/controller/compiled.js";
import { Controller } from "../../src/controller/controller.js";
import type { Scenario } from "../../src/controller/description.js";
import { channelsOf } from "../../src/controller/channels.js";
import { restingScenario, SimulatedPlant } from "../../src/plant/plant.js";
import { Random } from "../../src/random.js";

/** Consecutive samples in which some limit binds, so that each can start warm from the one before. */
export type Run = Float64Array[];

const SEEDED_STARTS = 8;
const SEEDED_STEPS = 12;
/** A scenario's quiet samples are cheap, so it is searched this many times farther than the samples wanted. */
const SEARCH_FACTOR = 10;

function record(controller: Controller, scenario: Scenario, most: number): Run[] {
  const plant = new SimulatedPlant({ ...controller.model, scenario });
  const runs: Run[] = [[]];
  controller.reset({ input: scenario.initialInput });
  controller.scheduleReferences(scenario.reference);
  for (let kept = 0; plant.step < Math.min(scenario.steps, SEARCH_FACTOR * most) && kept < most;) {
    controller.setDisturbance(plant.disturbance);
    const { u, status } = controller.step(plant.measurement);
    if (status !== "solved" && status !== "infeasible") break;
    if (status === "solved" && controller.solver.w.some((entry) => entry !== 0)) {
      runs[runs.length - 1].push(controller.solver.theta.slice());
      kept++;
    } else if (runs[runs.length - 1].length > 0) runs.push([]);
    plant.advance(u);
  }
  return runs.filter((run) => run.length > 0);
}

/** For each state, how far it can go alone from the operating point before some limit binds. */
function bindingSizes({ model, qp, rowChannel }: CompiledContent, theta: Float64Array): number[] {
  const channels = channelsOf(model);
  const { columns, values } = qp.G;
  const room = rowChannel.map((channel, row) => {
    const rest = theta.reduce((total, entry, j) => total + entry * values[row * columns + j], 0);
    const distances = [channels[channel].min, channels[channel].max].map((limit) =>
      Math.abs(limit / qp.unit[row] - rest),
    );
    return Math.min(...distances.filter((distance) => distance > 0));
  });
  return model.states.map((_, j) => {
    const size = room.reduce(
      (least, distance, row) => Math.min(least, distance / Math.abs(values[row * columns + j])),
      Infinity,
    );
    return Number.isFinite(size) ? size : 1;
  });
}

/** Releases the plant from seeded states, a few times as far out as where the limits start to bind. */
function seededRuns(controller: Controller, content: CompiledContent, most: number): Run[] {
  const { model } = content;
  const resting = restingScenario(model);
  controller.reset({ input: resting.initialInput });
  controller.step(model.operatingPoint[model.measures]);
  const sizes = bindingSizes(content, controller.solver.theta);
  const random = new Random(1);
  const runs: Run[] = [];
  for (let start = 0; start < SEEDED_STARTS && runs.flat().length < most; start++) {
    const reach = (2 + start) / Math.sqrt(sizes.length);
    const initialState = resting.initialState.map((centre, j) => centre + reach * sizes[j] * random.normal());
    runs.push(...record(controller, { ...resting, initialState, steps: SEEDED_STEPS }, most - runs.flat().length));
  }
  return runs;
}

/** Up to `most` samples of the scenario or, where it has none in which a limit binds, of seeded states. */
export function tuningSamples(content: CompiledContent, most: number): Run[] {
  if (content.rowChannel.length === 0) return [];
  const controller = new Controller(seal(content));
  const runs = content.model.scenario ? record(controller, content.model.scenario, most) : [];
  return runs.length > 0 ? runs : seededRuns(controller, content, most);
}
