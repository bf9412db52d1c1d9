import type { Controller } from "../controller/controller.js";
import type { Scenario } from "../controller/description.js";
import { InputError } from "../errors.js";
import { annotator } from "./annotate.js";
import { brief } from "./briefing.js";
import { DivergenceWatch } from "./divergence.js";
import { SimulatedPlant } from "./plant.js";
import type { Trace, TraceRow } from "./trace.js";

/** Resets the controller and runs it through its model's scenario. */
export function simulate(controller: Controller): Trace & { diverged: boolean } {
  if (!controller?.step) throw new InputError("simulate takes a controller; pass new Controller(compile(model))");
  const simulation = new Simulation(controller);
  const rows = [...simulation];
  return { model: controller.model, rows, diverged: simulation.diverged };
}

/** The same run, a row at a time, so that a long one needs no memory. */
export class Simulation implements Iterable<TraceRow> {
  /** Known once the rows have ended. They end early when the state runs away. */
  diverged = false;

  constructor(
    private readonly controller: Controller,
    readonly scenario: Scenario = scenarioOf(controller.model),
  ) {}

  *[Symbol.iterator](): Iterator<TraceRow> {
    const { controller, scenario } = this;
    const plant = new SimulatedPlant({ ...controller.model, scenario });
    const watch = new DivergenceWatch(plant.motion, scenario.steps);
    // An input that is handed to `reset` is taken over as one that holds the plant at rest.
    const usual = controller.model.scenario?.initialInput ?? controller.model.operatingPoint.input;
    controller.reset(scenario.initialInput.every((u, i) => u === usual[i]) ? {} : { input: scenario.initialInput });
    const sample = sampler(controller, scenario, plant);
    while (plant.step < scenario.steps) {
      this.diverged = watch.hasRunAway(plant.motion);
      if (this.diverged) return;
      yield sample();
    }
    this.diverged = watch.keepsGrowing(() => {
      sample();
      return plant.motion;
    });
  }
}

function sampler(controller: Controller, scenario: Scenario, plant: SimulatedPlant): () => TraceRow {
  const { model, reference } = controller;
  const [tell, annotate] = [brief(controller, scenario), annotator(controller)];
  return () => {
    tell(plant.step, plant.disturbance);
    const started = performance.now();
    const result = controller.step(plant.measurement);
    const milliseconds = performance.now() - started;
    const row: TraceRow = {
      step: plant.step,
      // Rounded so that 3 × 0.05 reads as 0.15.
      time: Number((plant.step * model.sampleTime).toPrecision(15)),
      state: plant.showsState ? copy(plant.state) : undefined,
      output: undefined,
      measurement: copy(plant.measurement),
      estimate: model.measures === "output" && !model.hidesStates ? copy(controller.estimate) : undefined,
      disturbance: plant.disturbance.length > 0 ? copy(plant.disturbance) : undefined,
      input: copy(result.u),
      reference: { state: copy(reference.state), output: copy(reference.output), input: copy(reference.input) },
      status: result.status,
      iterations: result.iterations,
      solveMicroseconds: Math.round(milliseconds * 1e6) / 1e3,
    };
    annotate(row, result);
    plant.advance(result.u);
    row.output = copy(plant.drivenOutput);
    return row;
  };
}

export function scenarioOf({ scenario }: Controller["model"]): Scenario {
  if (scenario) return scenario;
  throw new InputError(
    'the model has no scenario to run: add one, such as "scenario": {"steps": 100}, with an initialState or a reference',
  );
}

/** Several times faster than Array.from on a typed array. */
function copy(values: Float64Array): number[] {
  const result = new Array<number>(values.length);
  for (let i = 0; i < values.length; i++) result[i] = values[i];
  return result;
}
