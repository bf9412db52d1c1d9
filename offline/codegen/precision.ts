// Whether single precision is enough for a model, found by flying its scenario.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { seal, type CompiledController } from "../../src/controller/compiled.js";
import { Controller } from "../../src/controller/controller.js";
import type { Scenario } from "../../src/controller/description.js";
import type { Status } from "../../src/controller/types.js";
import { SimulatedPlant } from "../../src/plant/plant.js";
import type { Table } from "../../src/solver/tables.js";
import { flyNative } from "./flight.js";
import type { GeneratedCode } from "./generate.js";
import { buildDriver, NativeController } from "./native.js";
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

type Flight = { u: ArrayLike<number>; status: Status }[];

async function flyGenerated(compiled: CompiledController, code: GeneratedCode, scenario: Scenario): Promise<Flight> {
  const folder = mkdtempSync(join(tmpdir(), "trimtab-"));
  let controller: NativeController | undefined;
  try {
    controller = new NativeController(buildDriver(compiled, code, folder, ["-O1"]), compiled.model.inputs.length);
    return await flyNative(controller, compiled.model, scenario);
  } finally {
    await controller?.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The host's arithmetic, on readings and gains rounded to single precision. It can show failure, but not success. */
function flyRoundedData(compiled: CompiledController, scenario: Scenario): Flight {
  const { model, qp } = compiled;
  const rounded = (table: Table): Table => ({ ...table, values: table.values.map(Math.fround) });
  const coarse = { ...qp, G: rounded(qp.G), U: rounded(qp.U) };
  const controller = new Controller(seal({ ...contentOf(compiled), qp: coarse }));
  const plant = new SimulatedPlant({ ...model, scenario });
  const flight: Flight = [];
  controller.scheduleReferences(scenario.reference);
  while (plant.step < scenario.steps) {
    controller.setDisturbance(plant.disturbance.map(Math.fround));
    const { u, status } = controller.step(plant.measurement.map(Math.fround));
    flight.push({ u: u.map(Math.fround), status });
    plant.advance(flight[plant.step].u);
  }
  return flight;
}

export async function checkPrecision(compiled: CompiledController, code: GeneratedCode): Promise<PrecisionReport> {
  const { rows } = code.recording;
  const scenario = { ...code.recording.scenario, steps: rows.length };
  let notFlownBecause: string | null = null;
  const flight = await flyGenerated(compiled, code, scenario).catch((error: Error) => {
    notFlownBecause = error.message;
    return flyRoundedData(compiled, scenario);
  });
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
