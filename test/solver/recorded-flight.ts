import { referenceWords } from "../../offline/codegen/native.js";
import { STATUSES } from "../../src/controller/types.js";
import { Controller } from "../../src/index.js";
import { SimulatedPlant } from "../../src/plant/plant.js";

const KINDS = { inputs: 0, states: 2, outputs: 3, constraints: 4 };
const MOVES = 1;

/** Here a change of limits gives both ends of each range that it changes. */
function limitWords(model, change) {
  return Object.entries(KINDS).flatMap(([group, kind]) =>
    (change[group] ?? []).flatMap(({ name, min, max, minMove, maxMove }) => {
      const index = model[group].findIndex((signal) => signal.name === name);
      const own = [kind, index, min ?? -Infinity, max ?? Infinity];
      return maxMove === undefined ? [own] : [own, [MOVES, index, minMove, maxMove]];
    }),
  );
}

/** Gives the library the scenario's schedules, and lists the driver's calls that do the same, each with its sample. */
function schedule(controller) {
  const { model } = controller;
  const { reference, disturbances, prices = [], limits = [] } = model.scenario;
  const foresees = (what) => model.foresees?.includes(what);
  const calls = (subject, isForeseen, changes, wordsOf) =>
    changes.flatMap(({ step, ...change }) =>
      wordsOf(change).map((words) =>
        isForeseen
          ? { sample: 0, call: [`schedule_${subject}`, step, ...words] }
          : { sample: step, call: [`set_${subject}`, ...words] },
      ),
    );
  controller.scheduleReferences(reference);
  if (disturbances.length > 0) controller.scheduleDisturbances(disturbances);
  if (prices.length > 0) controller.schedulePrices(prices);
  if (limits.length > 0) controller.scheduleLimits(limits);
  return [
    ...calls("reference", model.preview, reference, (change) => [referenceWords(change)]),
    ...calls("disturbance", foresees("disturbances"), disturbances, ({ value }) => [value]),
    ...calls("prices", foresees("prices"), prices, ({ value }) => [value]),
    ...calls("limit", foresees("limits"), limits, (change) => limitWords(model, change)),
  ];
}

/**
 * Flies the library through its scenario, with one sample lost. Gives the same flight as calls of c/driver.c, each with
 * how its answer must start: for a step, the status, the two counts and the inputs.
 */
export function recordFlight(compiled, lostSample: number, maxIterations?: number) {
  const controller = new Controller(compiled, { maxIterations });
  const plant = new SimulatedPlant(controller.model);
  const scheduled = schedule(controller);
  const flight = maxIterations ? [{ call: ["set_max_iterations", maxIterations], answer: [0] }] : [];
  let applied;
  while (plant.step < controller.model.scenario.steps) {
    for (const { sample, call } of scheduled) if (sample === plant.step) flight.push({ call, answer: [0] });
    if (plant.step === lostSample) {
      controller.skip(1);
      flight.push({ call: ["skip", 1], answer: [0] });
    } else {
      const { status, iterations, polishSteps, u } = controller.step(plant.measurement);
      applied = [...u];
      flight.push({
        call: ["step", ...plant.measurement],
        answer: [STATUSES.indexOf(status), iterations, polishSteps, ...u],
      });
    }
    plant.advance(applied);
  }
  return flight;
}
