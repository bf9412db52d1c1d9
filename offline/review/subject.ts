import type { CompiledController } from "../../src/controller/compiled.js";
import { Controller } from "../../src/controller/controller.js";
import type { Scenario } from "../../src/controller/description.js";
import type { Model } from "../model/model.js";
import { flightOf, inputSizesOf, quietScenario, settlingOf, type Flight } from "./flights.js";
import { reviewLinearLoop, type LinearReview } from "./margins.js";
import { slowestOf } from "./poles.js";

/** The design under review, and what several parts of the review need to know of it. */
export interface Subject {
  model: Model;
  compiled: CompiledController;
  controller: Controller;
  linear: LinearReview;
  /** The quiet scenario, followed by `settling` samples in which nothing new happens, and its flight. */
  scenario: Scenario;
  settling: number;
  nominal: Flight;
  inputSizes: number[];
}

export function subjectOf(model: Model, compiled: CompiledController): Subject {
  const controller = new Controller(compiled);
  const linear = reviewLinearLoop(compiled);
  const settling = settlingOf(compiled.model, slowestOf(linear.poles));
  const quiet = quietScenario(compiled.model);
  const scenario = { ...quiet, steps: quiet.steps + settling };
  const nominal = flightOf(controller, scenario);
  return {
    model,
    compiled,
    controller,
    linear,
    scenario,
    settling,
    nominal,
    inputSizes: inputSizesOf(compiled.model, nominal),
  };
}
