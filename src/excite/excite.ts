// Runs a test signal on a device, or on a model's simulated plant, and gathers the data for `identify`.
import { setImmediate } from "node:timers/promises";
import { z } from "zod";
import type { ModelDescription } from "../controller/description.js";
import { InputError } from "../errors.js";
import { SimulatedPlant } from "../plant/plant.js";
import { Experiment, type TestRow } from "./experiment.js";
import { LiveTest, type LiveOptions } from "./live.js";
import { patternOf, PATTERNS, type PatternOptions } from "./pattern.js";
import { parseRig, type Rig, type RigOptions } from "./rig.js";

export interface ExciteOptions extends PatternOptions, Partial<LiveOptions> {
  /** In place of `link`: the model whose plant is tested. */
  simulate?: ModelDescription;
  /** Ends the test with the safe input. */
  signal?: AbortSignal;
  /** Called with each row as soon as it is known, and with the share of the test that is done. */
  onRow?(row: TestRow, done: number): void;
}

export interface Recording {
  /** For `identify`: the time, the inputs, the outputs and the disturbances, each titled with its name and unit. */
  columns: { [title: string]: number[] };
  /** `bound`: an output passed its bound. `lost`: the link or the device failed. Both have a `cause`. */
  ended: "finished" | "stopped" | "bound" | "lost";
  cause?: string;
}

const positive = z.number().positive();
const patternSchema = z
  .object({
    ...{ pattern: z.enum(PATTERNS), duration: positive, hold: positive, amplitude: positive.max(1), seed: z.int() },
    start: z.array(z.number()),
  })
  .partial();
/** Samples between looks at the event loop, so that a simulated test can be stopped. */
const BATCH = 2000;

export function titlesOf({ inputs, outputs, disturbances }: Rig): string[] {
  return [
    "time (s)",
    ...[...inputs, ...outputs, ...disturbances].map(({ name, unit }) => (unit ? `${name} (${unit})` : name)),
  ];
}

export function valuesOf({ time, inputs, outputs, disturbances }: TestRow): number[] {
  return [time, ...inputs, ...outputs, ...disturbances];
}

type Ending = Omit<Recording, "columns">;

async function runSimulated(model: ModelDescription, experiment: Experiment, signal?: AbortSignal): Promise<Ending> {
  // The scenario's kicks are for trying a controller. Its noise, disturbances and true plant stay.
  const plant = new SimulatedPlant({ ...model, scenario: model.scenario && { ...model.scenario, kicks: [] } });
  for (let seq = 0; !signal?.aborted; seq++) {
    if (plant.output.some((value) => !(Math.abs(value) < 1e100)))
      return { ended: "lost", cause: "the plant ran away: only a stable or integrating one can be tested" };
    const plan = experiment.answer(
      { seq, readings: [...plant.measurement], disturbances: [...plant.disturbance] },
      seq === 0,
    );
    if (!plan) return { ended: "finished" };
    plant.advance(plan[0]);
    if (seq % BATCH === BATCH - 1) await setImmediate();
  }
  return { ended: "stopped" };
}

async function runLive(test: LiveTest, signal?: AbortSignal): Promise<Ending> {
  const stop = (): void => test.stop();
  if (signal?.aborted) stop();
  signal?.addEventListener("abort", stop);
  const { ended = "stopped", cause } = await test.run().finally(() => signal?.removeEventListener("abort", stop));
  return { ended, cause };
}

/** Resolves when the test has ended, however it did, and the safe input has been sent. Rejects if it cannot start. */
export async function excite(described: RigOptions, options: ExciteOptions): Promise<Recording> {
  const rig = parseRig(described);
  const issue = patternSchema.safeParse(options).error?.issues[0];
  if (issue) throw new InputError(`${z.core.toDotPath(issue.path) || "options"}: ${issue.message}`);
  const { link, simulate, timeout, wait, onNotice, onRow, signal } = options;
  if (!link === !simulate) throw new InputError("give either a link to a device, or a model to simulate");
  const titles = titlesOf(rig);
  const columns = titles.map((): number[] => []);
  const record = (row: TestRow): void => {
    valuesOf(row).forEach((value, i) => columns[i].push(value));
    onRow?.(row, Math.min(1, experiment.sample / experiment.length));
  };
  const experiment = new Experiment(rig, patternOf(rig, options), record, onNotice);
  const running = link
    ? runLive(new LiveTest(rig, experiment, { link, timeout, wait, onNotice }), signal)
    : runSimulated(simulate!, experiment, signal);
  const ending = await running.finally(() => experiment.flush());
  const { breach } = experiment;
  return {
    columns: Object.fromEntries(titles.map((title, i) => [title, columns[i]])),
    ...(breach ? { ended: "bound", cause: breach } : ending),
  };
}
