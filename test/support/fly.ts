import { Controller } from "../../src/index.js";
import { SimulatedPlant } from "../../src/plant/plant.js";

/** Flies a compiled controller's scenario, and gives a copy of each sample. `before` may act ahead of each step. */
export function fly(compiled, options = {}, before = (_controller, _plant) => {}) {
  const controller = new Controller(compiled, options);
  const { scenario } = controller.model;
  const plant = new SimulatedPlant(controller.model);
  controller.scheduleReferences(scenario.reference);
  return Array.from({ length: scenario.steps }, () => {
    controller.setDisturbance(plant.disturbance);
    before(controller, plant);
    const result = controller.step(plant.measurement);
    const sample = {
      ...result,
      u: [...result.u],
      state: [...plant.state],
      output: [...plant.output],
      measurement: [...plant.measurement],
      disturbance: [...plant.disturbance],
      reference: structuredClone(controller.reference),
    };
    plant.advance(result.u);
    return sample;
  });
}

export const inputsOf = (flight) => flight.map(({ u }) => u);
export const statusesOf = (flight) => [...new Set(flight.map(({ status }) => status))].sort();
export const meanOf = (flight, key) => flight.reduce((sum, sample) => sum + sample[key], 0) / flight.length;

/** Settings that spare a test the search for the best ones. */
export const UNTUNED = { metric: "jacobi", gamma: 2, alpha: 0.9, onWarning: () => {} };
