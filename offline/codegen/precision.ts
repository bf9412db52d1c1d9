// Whether single precision is enough for a model, found by flying its scenario.
import { seal, type CompiledController } from "../../src/controller/compiled.js";
import { Controller } from "../../src/controller/controller.js";
import type { Scenario } from "../../src/controller/description.js";
import { Simulation } from "../../src/plant/simulate.js";
import type { Table } from "../../src/solver/tables.js";
import type { GeneratedCode } from "./generate.js";
import { contentOf, inputScales } from "./scenarios.js";
import { ALLOWED_ERROR } from "./target.js";

export interface PrecisionReport {
  /** Why the generated code could not be flown, if so. Only the rounding of its data was then tried. */
  notFlownBecause: string | null;
  samples: number;
  /** The largest difference from the host's inputs, as a share of that input's peak, and where it was. */
  error: number;
  input: string;
  step: number;
  /** Samples whose status was not the host's. */
  otherStatuses: number;
  /** False if the flight showed that it is not; true only if the generated code was flown. */
  isEnough: boolean | null;
}

type Flight = { u: ArrayLike<number>; status: string }[];

/** The host's arithmetic, on readings and gains rounded to single precision. It can show failure, but not success. */
export function flyRoundedData(compiled: CompiledController, scenario: Scenario): Flight {
  const { qp } = compiled;
  const rounded = (table: Table): Table => ({ ...table, values: table.values.map(Math.fround) });
  const coarse = { ...qp, G: rounded(qp.G), U: rounded(qp.U) };
  const controller = new Controller(seal({ ...contentOf(compiled), qp: coarse }), { onWarning: () => {} });
  const step = controller.step.bind(controller);
  controller.step = (measurement) => step(Array.from(measurement, Math.fround));
  return [...new Simulation(controller, scenario)].map(({ input, status }) => ({ u: input.map(Math.fround), status }));
}

export function judgePrecision(
  compiled: CompiledController,
  code: GeneratedCode,
  flight: Flight,
  notFlownBecause: string | null = null,
): PrecisionReport {
  const { rows } = code.recording;
  const scales = inputScales(compiled, rows);
  let worst = { error: 0, input: compiled.model.inputs[0].name, step: 0 };
  flight.forEach(({ u }, step) => {
    compiled.model.inputs.forEach(({ name }, i) => {
      const error = Math.abs(u[i] - rows[step].input[i]) / scales[i];
      if (error > worst.error) worst = { error, input: name, step };
    });
  });
  const otherStatuses = flight.filter(({ status }, step) => status !== rows[step].status).length;
  const hasFailed = worst.error > ALLOWED_ERROR[code.precision] || otherStatuses > 0;
  const isEnough = hasFailed ? false : notFlownBecause === null || null;
  return { notFlownBecause, samples: rows.length, ...worst, otherStatuses, isEnough };
}
