import { expect } from "vitest";
import { optional, referenceWords } from "../../offline/codegen/native.js";
import { Controller } from "../../src/index.js";
import { SimulatedPlant } from "../../src/plant/plant.js";
import { start } from "./generated.js";

const KINDS = ["inputs", "moves", "states", "outputs", "constraints"];

/** Passes on a scenario's references: each when it is due or, with preview, as early as there is room for it. */
class ReferenceFeed {
  private next = 0;

  constructor(
    private readonly controller,
    private readonly changes,
    private readonly preview,
  ) {}

  async before(step) {
    for (; this.next < this.changes.length; this.next++) {
      const change = this.changes[this.next];
      if (change.step > step && !this.preview) return;
      const ahead = Math.max(0, change.step - step);
      const [refused] = await this.controller.call("schedule_reference", ahead, ...referenceWords(change));
      if (refused) return;
    }
  }
}

/** The host's controller and the generated one, told the same things. Each step checks that they agree. */
export class Twins {
  readonly host;
  readonly native;
  readonly statuses = new Set<string>();

  constructor(
    compiled,
    private readonly tolerance = 1e-8,
    precision = "double",
    flags?: string[],
  ) {
    this.host = new Controller(compiled);
    this.native = start(compiled, precision, flags).native;
  }

  private expectClose(actual: number[], expected: ArrayLike<number>) {
    const errors = actual.map((value, i) => Math.abs(value - expected[i]) / Math.max(1, Math.abs(expected[i])));
    expect(actual).toHaveLength(expected.length);
    expect(Math.max(...errors)).toBeLessThan(this.tolerance);
  }

  private async accept(name: string, ...words: number[]) {
    expect(await this.native.call(name, ...words)).toEqual([0]);
  }

  async step(measurement: ArrayLike<number>) {
    const expected = this.host.step(measurement);
    const actual = await this.native.step(measurement);
    expect(actual.status).toBe(expected.status);
    this.expectClose(actual.u, expected.u);
    this.expectClose(actual.estimate, this.host.estimate);
    this.expectClose((await this.native.call("plan")).slice(1), this.host.plan());
    this.statuses.add(actual.status);
    return actual;
  }

  async setReference(reference) {
    this.host.setReference(reference);
    await this.accept("set_reference", ...referenceWords(reference));
  }

  async setLimit(kind: string, index: number, min: number, max: number) {
    const change = kind === "moves" ? { minMove: min, maxMove: max } : { min, max };
    const group = kind === "moves" ? "inputs" : kind;
    this.host.setLimits({ [group]: { [this.host.model[group][index].name]: change } });
    await this.accept("set_limit", KINDS.indexOf(kind), index, min, max);
  }

  async setAppliedInput(input: number[]) {
    this.host.setAppliedInput(input);
    await this.accept("set_applied_input", ...input);
  }

  async skip(samples: number) {
    this.host.skip(samples);
    await this.accept("skip", samples);
  }

  async reset(from: { input?: number[]; state?: number[] }) {
    this.host.reset(from);
    await this.accept("reset", ...optional(from.input), ...optional(from.state));
  }

  /** Flies the scenario. `before` may act ahead of each step, and may give a measurement in place of the plant's. */
  async fly(before: (plant: SimulatedPlant) => unknown = () => {}) {
    const { model } = this.host;
    const plant = new SimulatedPlant(model);
    const feed = new ReferenceFeed(this.native, model.scenario.reference, model.preview);
    this.host.scheduleReferences(model.scenario.reference);
    while (plant.step < model.scenario.steps) {
      const replaced = await before(plant);
      await feed.before(plant.step);
      this.host.setDisturbance(plant.disturbance);
      await this.accept("set_disturbance", ...plant.disturbance);
      plant.advance((await this.step(Array.isArray(replaced) ? replaced : plant.measurement)).u);
    }
  }
}
