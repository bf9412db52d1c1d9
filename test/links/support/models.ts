import { join } from "node:path";
import { readDataFile } from "../../../offline/files/read.js";
import { parseModel } from "../../../offline/model/parse.js";
import { layoutOf } from "../../../src/links/layout.js";
import { readCase } from "../../support/cases.js";
import { PROJECT } from "../../support/cli.js";

export const aircraft = (changes = {}) => ({ ...readCase("aircraft"), ...changes });

/** An estimator, a measured disturbance, delay, preview, an operating point and more: 2 outputs, 1 disturbance, 2 inputs. */
export const tanks = (changes = {}) => ({ ...readDataFile(join(PROJECT, "models/tanks.yaml")), ...changes });

/** The aircraft, with a safe input that cannot be mistaken for a command. */
export const SAFE = [1.25, -2.5];
export function aircraftWithSafeInput(changes = {}) {
  const model = aircraft(changes);
  model.inputs.forEach((input, i) => (input.safe = SAFE[i]));
  return model;
}

export const descriptionOf = (model) => parseModel(model).description;
export const layoutFor = (model) => layoutOf(descriptionOf(model));
