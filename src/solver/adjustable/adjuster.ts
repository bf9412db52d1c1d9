import { InputError } from "../../errors.js";
import * as codes from "../kernel/factoring/codes.js";
import type { LoadedKernel } from "../kernels.js";
import { Place, requireParts, writeMatrix, writeWeight } from "./changes.js";
import type { PlantChange, StagePlant, WeightsChange } from "./changes.js";
import type { LiveViews, MatrixView } from "./entries.js";
import { explainRefusal, WEIGHT_KEYS } from "./refusals.js";
import type { AdjustmentTables } from "./tables.js";

const { ACCEPTED, ALL_CHANGED, AS_GIVEN, AS_STAGE, BY_LQR, PLANT_CHANGED, PLANT_COUNT, TERMINAL, TERMINAL_KIND } =
  codes;
const STAGE_KEYS = ["A", "B", "E", "offset"];
const PLANT_KEYS = [...STAGE_KEYS, "C"];

/** Changes a solver's weights and plant. A change allocates nothing, and one that throws has changed nothing. */
export class Adjuster {
  /** x⁺ = [A B E offsetOnState drift taps]·…, for each of `plantCount` stages, one below another. */
  readonly step: MatrixView;
  /** y = [C D F offsetOnOutput outputOffset taps]·… */
  readonly sensors: MatrixView;
  readonly weights: Readonly<Record<"state" | "output" | "input" | "move", MatrixView>>;
  private readonly place = new Place();

  constructor(
    private readonly tables: AdjustmentTables,
    private readonly views: LiveViews,
    private readonly kernel: LoadedKernel,
  ) {
    const [state, output, input, move] = views.weights;
    this.step = views.step;
    this.sensors = views.sensors;
    this.weights = { state, output, input, move };
  }

  get plantCount(): number {
    return this.views.choices[PLANT_COUNT];
  }

  setWeights(change: WeightsChange): void {
    requireParts(this.place.at("weights"), change, WEIGHT_KEYS);
    this.change(this.writeWeights, change);
  }

  setPlant(change: PlantChange): void {
    this.requireMatrices("plant");
    requireParts(this.place.at("plant"), change, PLANT_KEYS);
    this.change(this.writePlant, change);
  }

  setPlantAhead(plants: readonly StagePlant[]): void {
    const { horizon } = this.tables;
    this.requireMatrices("plantAhead");
    if (!Array.isArray(plants) || plants.length === 0 || plants.length > horizon) {
      const has = Array.isArray(plants) ? `has ${plants.length} plants` : "is not a list";
      throw new InputError(`plantAhead ${has}; give a list of 1 to ${horizon}, one for each stage of the horizon`);
    }
    this.change(this.writeStages, plants);
  }

  /** Takes back the last change. No solve may have come between. */
  undo(): void {
    this.kernel.entry.undoChange(this.kernel.engine);
  }

  /** The weights and plants in force, for `restore`. */
  save(): number[] {
    return [
      this.plantCount,
      this.views.choices[TERMINAL_KIND],
      ...this.saved(this.plantCount).flatMap((part) => [...part]),
    ];
  }

  restore(saved: readonly number[]): void {
    this.place.at("the saved weights and plant");
    this.change(this.writeSaved, saved);
  }

  /** `write` gives what it has touched. */
  private change<Given>(write: (this: Adjuster, given: Given) => number, given: Given): void {
    const { entry, engine } = this.kernel;
    entry.beginChange(engine);
    try {
      this.require(entry.applyChange(engine, write.call(this, given)));
    } catch (error) {
      this.undo();
      throw error;
    }
  }

  private require(outcome: number): void {
    if (outcome !== ACCEPTED) throw explainRefusal(outcome, this.place, this.views.choices[codes.CULPRIT], this.tables);
  }

  private requireMatrices(place: string): void {
    if (this.tables.sampler) return;
    throw new InputError(
      `${place}: this model's plant is a transfer matrix, which has no A and B to set; write it as matrices`,
    );
  }

  private writeWeights({ state, output, input, move, terminal }: WeightsChange): number {
    const { choices } = this.views;
    const changed =
      this.writeOne(codes.STATE, state) |
      this.writeOne(codes.OUTPUT, output) |
      this.writeOne(codes.INPUT, input) |
      this.writeOne(codes.MOVE, move);
    if (terminal === undefined) return changed;
    this.place.of("terminal");
    if (typeof terminal !== "string") this.writeOne(TERMINAL, terminal);
    else if (terminal !== "stage" && terminal !== "lqr")
      throw this.place.fault(`is "${terminal}"; give "stage", "lqr" or a weight`);
    else if (terminal === "lqr" && !this.tables.allowsLqr) {
      throw this.place.fault('cannot become "lqr" for a plant with dead times; compile the model with terminal: lqr');
    }
    choices[TERMINAL_KIND] = terminal === "stage" ? AS_STAGE : terminal === "lqr" ? BY_LQR : AS_GIVEN;
    return changed | (1 << TERMINAL);
  }

  private writeOne(weight: number, given: unknown): number {
    if (given === undefined) return 0;
    const view = this.views.weights[weight];
    this.place.of(WEIGHT_KEYS[weight]);
    writeWeight(this.place, given, view, weight === TERMINAL ? this.step.rows : view.rows);
    if (!this.tables.sampler && (weight === codes.STATE || weight === TERMINAL) && view.values.some(Boolean)) {
      throw this.place.fault("would weigh the states of a transfer matrix, which are hidden; weight the outputs");
    }
    return 1 << weight;
  }

  private writePlant(change: PlantChange): number {
    const { sensors, written, choices } = this.views;
    this.writeDynamics(change, written);
    if (change.C !== undefined) writeMatrix(this.place.of("C"), change.C, sensors, 0, sensors.rows, written.rows);
    choices[PLANT_COUNT] = 1;
    this.require(this.kernel.entry.takePlant(this.kernel.engine));
    return PLANT_CHANGED;
  }

  private writeStages(plants: readonly StagePlant[]): number {
    const { written, ahead, choices } = this.views;
    for (let stage = 0; stage < plants.length; stage++) {
      requireParts(this.place.at("plantAhead", stage), plants[stage], STAGE_KEYS);
      for (let i = 0; i < ahead.values.length; i++) ahead.values[i] = written.values[i];
      this.writeDynamics(plants[stage], ahead);
      this.require(this.kernel.entry.takeStage(this.kernel.engine, stage));
    }
    this.place.at("plantAhead");
    choices[PLANT_COUNT] = plants.length;
    return PLANT_CHANGED;
  }

  private writeDynamics({ A, B, E, offset }: StagePlant, view: MatrixView): void {
    const { place } = this;
    const { rows: states, columns } = view;
    const inputs = this.weights.input.rows;
    const disturbances = columns - states - inputs - 1;
    if (A !== undefined) writeMatrix(place.of("A"), A, view, 0, states, states);
    if (B !== undefined) writeMatrix(place.of("B"), B, view, states, states, inputs);
    if (E !== undefined) writeMatrix(place.of("E"), E, view, states + inputs, states, disturbances);
    if (offset !== undefined) writeMatrix(place.of("offset"), offset, view, columns - 1, states, 1);
  }

  private saved(plantCount: number): Float64Array[] {
    const { weights, written, sensors, step } = this.views;
    const steps = step.values.subarray(0, plantCount * step.rows * step.stride);
    return [...[...weights.slice(0, TERMINAL + 1), written, sensors].map(({ values }) => values), steps];
  }

  private writeSaved(saved: readonly number[]): number {
    const [plantCount, kind] = saved;
    const parts = this.saved(plantCount);
    const kinds = [AS_STAGE, AS_GIVEN, ...(this.tables.allowsLqr ? [BY_LQR] : [])];
    const isCount =
      Number.isInteger(plantCount) && plantCount >= 1 && plantCount <= (this.tables.sampler ? this.tables.horizon : 1);
    const length = parts.reduce((sum, part) => sum + part.length, 2);
    if (!isCount || !kinds.includes(kind) || saved.length !== length || !saved.every(Number.isFinite)) {
      throw this.place.fault("do not fit this controller; restore into one that was compiled from the same model");
    }
    this.views.choices.set([plantCount, kind]);
    let at = 2;
    for (const part of parts) part.set(saved.slice(at, (at += part.length)));
    return ALL_CHANGED;
  }
}
