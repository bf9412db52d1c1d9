import { describe, expect, it } from "vitest";
import { flyNative } from "../../offline/codegen/flight.js";
import { compile } from "../../offline/index.js";
import { CASES, errorOfPeak, exactLoop, readCase } from "../support/cases.js";
import { inputsOf, statusesOf, UNTUNED } from "../support/fly.js";
import { gcc, SANITIZED, start } from "./generated.js";

async function flown(compiled, precision, flags?) {
  const { native } = start(compiled, precision, flags);
  const flight = await flyNative(native, compiled.model, compiled.model.scenario);
  const [selfTest] = await native.call("self_test");
  return { flight, selfTest };
}

/** The aircraft with its states, inputs and cost multiplied by powers of ten. */
function aircraftIn(stateDecades: number[], inputDecades: number[], costDecades: number) {
  const { plant, inputs, outputs, weights, scenario, ...rest } = readCase("aircraft");
  const [x, u, cost] = [stateDecades.map((d) => 10 ** d), inputDecades.map((d) => 10 ** d), 10 ** costDecades];
  const converted = (matrix, from) => matrix.map((row, i) => row.map((entry, j) => (entry * x[i]) / from[j]));
  const limited = ({ min, max, soft }, by) => ({
    min: min * by,
    max: max * by,
    ...(soft && { soft: (cost * soft) / by }),
  });
  const weighted = (diagonal, by) => diagonal.map((weight, i) => (cost * weight) / by[i] ** 2);
  const reference = scenario.reference.map(({ step, state }) => ({ step, state: state.map((r, i) => r * x[i]) }));
  const model = {
    ...rest,
    plant: { ...plant, A: converted(plant.A, x), B: converted(plant.B, u) },
    inputs: inputs.map((input, i) => limited(input, u[i])),
    outputs: outputs.map((output, i) => limited(output, x[2 * i + 1])),
    weights: { state: weighted(weights.state, x), input: weighted(weights.input, u) },
    scenario: { ...scenario, reference },
  };
  return { model, inputUnits: u };
}

describe.skipIf(!gcc)("generated C follows the exact closed loop", () => {
  describe.each(CASES)("%s", (name) => {
    let cached;
    const compiled = () => (cached ??= compile(readCase(name), UNTUNED));

    it("within 1e-6 of peak in double, under the sanitizers", async () => {
      const { flight, selfTest } = await flown(compiled(), "double", SANITIZED);
      expect(statusesOf(flight)).toEqual(["solved"]);
      expect(errorOfPeak(inputsOf(flight), exactLoop(name).inputs)).toBeLessThan(1e-6);
      expect(selfTest).toBe(0);
    });

    // Single precision cannot hold this one; the test below covers it.
    if (name === "far-from-origin") return;

    it("within 1e-3 of peak in float", async () => {
      const { flight, selfTest } = await flown(compiled(), "float");
      expect(statusesOf(flight)).toEqual(["solved"]);
      expect(errorOfPeak(inputsOf(flight), exactLoop(name).inputs)).toBeLessThan(1e-3);
      expect(selfTest).toBe(0);
    });
  });

  it("or, a million units from the origin in float, does not call a wrong input solved", async () => {
    const { flight, selfTest } = await flown(compile(readCase("far-from-origin"), UNTUNED), "float");
    const exact = exactLoop("far-from-origin").inputs;
    const wrong = flight.filter(({ u }, k) => Math.abs(u[0] - exact[k][0]) > 1e-3);
    expect(statusesOf(wrong)).toEqual(["inaccurate"]);
    expect(selfTest).toBeGreaterThan(0);
  });

  it.each([
    { states: [9, -9, 6, -3], inputs: [-8, 7], cost: 0 },
    { states: [-12, -12, -12, -12], inputs: [10, 10], cost: 40 },
    { states: [12, 3, -7, 14], inputs: [-12, 0], cost: -40 },
  ])("in float, with the aircraft in units of 10^$states and a cost of 10^$cost", async ({ states, inputs, cost }) => {
    const { model, inputUnits } = aircraftIn(states, inputs, cost);
    const { flight } = await flown(compile(model, UNTUNED), "float");
    const inDegrees = flight.map(({ u }) => u.map((value, i) => value / inputUnits[i]));
    expect(statusesOf(flight)).toEqual(["solved"]);
    expect(errorOfPeak(inDegrees, exactLoop("aircraft").inputs)).toBeLessThan(1e-3);
  });
});
