import { expect } from "vitest";
import { optional, referenceWords } from "../../offline/codegen/native.js";
import { channelsOf } from "../../src/controller/channels.js";
import { SENSOR_FAULTS } from "../../src/controller/types.js";
import { Controller } from "../../src/index.js";
import { start } from "../codegen/generated.js";

const KINDS = ["input", "move", "state", "output", "constraint"];

/** The library's form of new limits for the channel at this place. */
export function limitsFor(model, { channel, min, max }) {
  const { kind, name } = channelsOf(model)[channel];
  return kind === "move"
    ? { inputs: { [name]: { minMove: min, maxMove: max } } }
    : { [`${kind}s`]: { [name]: { min, max } } };
}

/** The library's controller and the generated one, given the same calls. Each step checks all that they give back. */
export class Pair {
  readonly host;
  readonly native;

  constructor(
    compiled,
    private readonly tolerance = 0,
    precision = "double",
    flags?: string[],
  ) {
    this.host = new Controller(compiled, { onWarning: () => {} });
    this.native = start(compiled, precision, flags).native;
  }

  async step(measurement) {
    const { host, native } = this;
    const result = host.step(measurement);
    const actual = await native.step(measurement);
    const [lost, ...codes] = await native.call("sensors");
    const faults = codes.flatMap((code, index) => (code > 0 ? [[index, SENSOR_FAULTS[code - 1]]] : []));
    expect([actual.status, lost === 1, faults]).toEqual([
      result.status,
      result.lost,
      result.sensorFaults.map(({ index, fault }) => [index, fault]),
    ]);
    this.expectSame(actual.estimate, host.estimate);
    this.expectSame(actual.u, result.u);
    return result;
  }

  async comparePlans() {
    this.expectSame((await this.native.call("plan")).slice(1), this.host.plan());
    const [refused, ...predicted] = await this.native.call("predict");
    const { states, outputs } = this.host.predict();
    if (!refused) this.expectSame(predicted, [...states, ...outputs]);
  }

  /** Makes one of the library's calls on both. Limits are given as {channel, min, max}, and a manual input as [i, value]. */
  async call(name: string, argument) {
    const { model } = this.host;
    const limit = ({ channel, min, max }) => {
      const { kind, index } = channelsOf(model)[channel];
      return [KINDS.indexOf(kind), index, min, max];
    };
    const matrices = (parts, keys) => keys.flatMap((key) => optional(parts[key]?.flat()));
    const replace = (clear, word, words) => [[clear], ...argument.map((one) => [word, one.step, ...words(one)])];
    const requests = {
      setReference: () => [["set_reference", ...referenceWords(argument)]],
      setDisturbance: () => [["set_disturbance", ...argument]],
      setPrices: () => [["set_prices", ...argument]],
      setLimits: () => [["set_limit", ...limit(argument)]],
      setManual: () => [["set_manual", argument[0], argument[1] ?? NaN]],
      setAppliedInput: () => [["set_applied_input", ...argument]],
      skip: () => [["skip", argument]],
      reset: () => [["reset", ...optional(argument.input), ...optional(argument.state)]],
      setWeights: () => [["set_weights", ...matrices(argument, ["state", "output", "input", "move"]), -1, 0]],
      setPlant: () => [["set_plant", ...matrices(argument, ["A", "B", "C", "E", "offset"])]],
      setPlantAhead: () => {
        const stacked = (key) => optional(argument[0][key] && argument.flatMap((plant) => plant[key].flat()));
        return [["set_plant_ahead", argument.length, ...["A", "B", "offset"].flatMap(stacked)]];
      },
      scheduleReferences: () => replace("clear_schedule", "schedule_reference", referenceWords),
      scheduleDisturbances: () => replace("clear_disturbance_schedule", "schedule_disturbance", ({ value }) => value),
      schedulePrices: () => replace("clear_price_schedule", "schedule_prices", ({ value }) => value),
      scheduleLimits: () => replace("clear_limit_schedule", "schedule_limit", limit),
    }[name]();
    callOn(this.host, name, argument);
    for (const request of requests) expect([request[0], await this.native.call(...request)]).toEqual([request[0], [0]]);
  }

  private expectSame(actual, expected) {
    const size = Math.max(1, ...[...expected].map(Math.abs));
    expect(actual).toHaveLength(expected.length);
    expect(Math.max(0, ...actual.map((value, i) => Math.abs(value - expected[i]))) / size).toBeLessThanOrEqual(
      this.tolerance,
    );
  }
}

/** A call in the form that `Pair.call` takes, on the library alone. */
export function callOn(controller, name: string, argument) {
  const { model } = controller;
  const translations = {
    setLimits: () => limitsFor(model, argument),
    setManual: () => ({ [model.inputs[argument[0]].name]: argument[1] }),
    scheduleLimits: () => argument.map((change) => ({ step: change.step, ...limitsFor(model, change) })),
  };
  controller[name](translations[name]?.() ?? argument);
}
