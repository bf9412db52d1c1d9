// The stages before the solver, written the plain way: filter, steady-state target, and prediction across the delay.
import { inverse, Matrix } from "ml-matrix";
import { withGroundHeld } from "./naive-ground.js";
import { minus, naivePlan, plus, riccatiLimit, solveQp, times } from "./naive-mpc.js";

export function kalmanGain(A, C, processNoise, measurementNoise) {
  const sensors = new Matrix(C);
  const P = riccatiLimit(
    new Matrix(A).transpose(),
    sensors.transpose(),
    new Matrix(processNoise),
    new Matrix(measurementNoise),
  );
  const cross = P.mmul(sensors.transpose());
  return cross.mmul(inverse(sensors.mmul(cross).add(measurementNoise))).to2DArray();
}

/** For a square plant with no integrator: the steady state within the limits whose outputs are nearest the reference. */
function steadyTarget(model, forcing, outputOffset, wanted, now) {
  const { description, weights } = model;
  const { A, B, C } = description.plant;
  const settle = inverse(Matrix.eye(A.length).sub(A));
  const [stateGain, restingState] = [settle.mmul(new Matrix(B)), times(settle.to2DArray(), forcing)];
  const [outputGain, restingOutput] = [new Matrix(C).mmul(stateGain), plus(times(C, restingState), outputOffset)];
  const [rows, bounds] = [[], []];
  const limit = (row, resting, { min, max }) => {
    for (const [sign, bound] of [
      [1, min],
      [-1, max],
    ].filter(([, bound]) => bound !== null)) {
      rows.push(row.map((entry) => sign * entry));
      bounds.push(sign * (bound - resting));
    }
  };
  description.inputs.forEach((input, i) => limit(Matrix.eye(B[0].length).getRow(i), 0, input));
  description.outputs.forEach((output, i) => limit(outputGain.getRow(i), restingOutput[i], output));
  for (const constraint of description.constraints) {
    const row = plus(times(stateGain.transpose().to2DArray(), constraint.state), constraint.input);
    limit(row, times([constraint.state], restingState)[0], constraint);
  }
  const weighted = outputGain.transpose().mmul(new Matrix(weights.output));
  const input = solveQp(
    weighted.mmul(outputGain).to2DArray(),
    times(weighted.to2DArray(), minus(restingOutput, wanted)),
    rows,
    bounds,
  );
  const free = times(inverse(outputGain).to2DArray(), minus(wanted, restingOutput));
  const [target, reached] = [input, free].map((held) => {
    const state = plus(times(stateGain.to2DArray(), held), restingState);
    return { state, input, output: plus(times(C, state), outputOffset) };
  });
  return withGroundHeld(model, target, reached, now);
}

/**
 * Gives a function from each sample's measurement and disturbance to its command. Where the offsets enter, and how fast
 * they are learnt, are choices and not results, so `design` passes on those of the compiled controller.
 */
export function naiveController(model, design) {
  const { plant, operatingPoint: rest, scenario, delay, preview } = model.description;
  const { A, B, C, E } = plant;
  const offsetsOn = (matrix, zeros) => (model.offsetFree ? times(matrix, offsets) : zeros.map(() => 0));
  const { estimator } = model;
  const gain = model.offsetFree
    ? design.gain
    : estimator && kalmanGain(A, C, estimator.processNoise, estimator.measurementNoise);
  const referenceAt = (time) => Object.assign({}, rest, ...scenario.reference.filter(({ step }) => step <= time));
  const sent = Array.from({ length: delay + 1 }, () => scenario.initialInput);
  let [predicted, offsets, step] = [rest.state, model.offsetFree ? design.offsetOnState[0].map(() => 0) : [], 0];

  return (measurement, disturbance) => {
    const outputOffset = () =>
      plus(minus(rest.output, times(C, rest.state)), offsetsOn(design?.offsetOnOutput, rest.output));
    let state = measurement;
    if (estimator || (model.offsetFree && step > 0)) {
      const correction = times(
        gain,
        minus(measurement, estimator ? plus(times(C, predicted), outputOffset()) : predicted),
      );
      state = plus(predicted, correction.slice(0, A.length));
      offsets = plus(offsets, correction.slice(A.length));
    }
    const drift = minus(rest.state, plus(times(A, rest.state), times(B, rest.input)));
    const forcing = plus(
      drift,
      disturbance.length > 0 ? times(E, disturbance) : drift.map(() => 0),
      offsetsOn(design?.offsetOnState, drift),
    );
    const advance = (x, u) => plus(times(A, x), times(B, u), forcing);
    const aimAt = (k) => {
      const reference = referenceAt(preview ? step + delay + k : step);
      return model.offsetFree ? steadyTarget(model, forcing, outputOffset(), reference.output, arrival) : reference;
    };
    const arrival = sent.slice(sent.length - delay).reduce(advance, state);
    const plan = naivePlan(model, {
      state: arrival,
      lastInput: sent.at(-1),
      forcing,
      outputOffset: outputOffset(),
      referenceAt: aimAt,
    });
    sent.push(plan.slice(0, B[0].length));
    predicted = advance(state, sent.at(-1 - delay));
    step++;
    return sent.at(-1);
  };
}
