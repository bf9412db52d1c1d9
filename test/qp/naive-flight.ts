// The input that each sample of a flight should have had, from the scenario's schedules read the plain way.
import { inverse, Matrix } from "ml-matrix";
import { withGroundHeld } from "../support/naive-ground.js";
import { minus, naivePlan, plus, solveQp, times } from "../support/naive-mpc.js";

const KINDS = ["inputs", "states", "outputs", "constraints"];
const due = (changes = [], time) => changes.filter(({ step }) => step <= time);

function limitsAt(description, time) {
  const limits = structuredClone(Object.fromEntries(KINDS.map((kind) => [kind, description[kind]])));
  for (const change of due(description.scenario.limits, time)) {
    for (const kind of KINDS) {
      for (const entry of change[kind] ?? [])
        Object.assign(
          limits[kind].find(({ name }) => name === entry.name),
          entry,
        );
    }
  }
  return limits;
}

/** The sum of a signal's taps, given its value some samples ago. */
function tapped({ taps = [] }, signal, part, ago, zeros) {
  const own = taps.filter((tap) => tap.signal === signal);
  return plus(zeros, ...own.map((tap) => tap[part].map((entry) => entry * ago(tap.lag)[tap.index])));
}

/** For a square, stable plant: the steady state within the limits whose outputs are nearest the reference. */
function steadyTarget(model, limits, forcing, outputOffset, wanted, now) {
  const [{ plant, foresees = [] }, weights] = [model.description, model.weights];
  const units = Matrix.eye(plant.B[0].length).to2DArray();
  const folded = (matrix, part, zeros) =>
    new Matrix(
      units.map((u) =>
        plus(
          matrix ? times(matrix, u) : zeros,
          tapped(plant, "input", part, () => u, zeros),
        ),
      ),
    ).transpose();
  const settle = inverse(Matrix.eye(plant.A.length).sub(plant.A));
  const stateGain = settle.mmul(
    folded(
      plant.B,
      "state",
      forcing.map(() => 0),
    ),
  );
  const outputGain = new Matrix(plant.C).mmul(stateGain).add(
    folded(
      plant.D,
      "output",
      wanted.map(() => 0),
    ),
  );
  const restingState = times(settle.to2DArray(), forcing);
  const restingOutput = plus(times(plant.C, restingState), outputOffset);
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
  limits.inputs.forEach((input, i) => limit(units[i], 0, input));
  limits.outputs.forEach((output, i) => limit(outputGain.getRow(i), restingOutput[i], output));
  for (const constraint of limits.constraints) {
    const row = plus(times(stateGain.transpose().to2DArray(), constraint.state), constraint.input);
    limit(row, times([constraint.state], restingState)[0], constraint);
  }
  const weighted = outputGain.transpose().mmul(new Matrix(weights.output));
  const gradient = times(weighted.to2DArray(), minus(restingOutput, wanted));
  const input = solveQp(weighted.mmul(outputGain).to2DArray(), gradient, rows, bounds);
  if (!input) throw new Error("no steady state is within these limits, so the naive target does not apply");
  // Along a forecast, the plan itself deals with a spell that the inputs cannot match, so it aims at the reference.
  const free = times(inverse(outputGain).to2DArray(), minus(wanted, restingOutput));
  const [target, reached] = [input, free].map((held) => ({
    input,
    state: plus(times(stateGain.to2DArray(), held), restingState),
    output: plus(times(outputGain.to2DArray(), held), restingOutput),
  }));
  return foresees.some((schedule) => schedule !== "prices") ? reached : withGroundHeld(model, target, reached, now);
}

/** `seen` has each sample's estimate of the state and the offsets, and `sent` the commands that were really given. */
export function naiveFlight(model, design, seen, sent) {
  const { description } = model;
  const { plant, scenario, operatingPoint: rest, delay, foresees = [], preview, inputs } = description;
  const [noState, noOutput] = [plant.drift.map(() => 0), plant.outputOffset.map(() => 0)];
  const restingDisturbance = rest.disturbance ?? description.disturbances.map(() => 0);

  return sent.map((_, now) => {
    const { state, offsets } = seen[now];
    // Times count the plant's own samples. What is not seen ahead holds from now on.
    const known = (isSeen, time) => (isSeen ? time : Math.min(time, now));
    const d = (time) =>
      due(scenario.disturbances, known(foresees.includes("disturbances"), time)).at(-1)?.value ?? restingDisturbance;
    const acting = (time) => sent[time - delay] ?? scenario.initialInput;
    const added =
      (constant, ofDisturbance, ofOffsets, part, zeros) =>
      (time, dAt = d) =>
        plus(
          constant,
          ofDisturbance ? times(ofDisturbance, dAt(time)) : zeros,
          offsets.length > 0 ? times(ofOffsets, offsets) : zeros,
          tapped(plant, "disturbance", part, (lag) => dAt(time - lag), zeros),
        );
    const forcing = added(plant.drift, plant.E, design?.offsetOnState, "state", noState);
    const outputOffset = added(plant.outputOffset, plant.F, design?.offsetOnOutput, "output", noOutput);
    let x = state;
    for (let time = now; time < now + delay; time++) {
      const delayed = tapped(plant, "input", "state", (lag) => acting(time - lag), noState);
      x = plus(times(plant.A, x), times(plant.B, acting(time)), delayed, forcing(time));
    }

    const arrival = now + delay;
    const limits = (k) => limitsAt(description, known(foresees.includes("limits"), arrival + k));
    const referenceAt = (k) => {
      const reference = Object.assign({}, rest, ...due(scenario.reference, known(preview, arrival + k)));
      if (!model.offsetFree) return reference;
      const steady = () => d(arrival + k);
      return steadyTarget(model, limits(k), forcing(0, steady), outputOffset(0, steady), reference.output, x);
    };
    const plan = naivePlan(model, {
      state: x,
      lastInput: acting(arrival - 1),
      inputAgo: (ago) => acting(arrival - ago),
      forcingAt: (k) => forcing(arrival + k),
      outputOffsetAt: (k) => outputOffset(arrival + k),
      limitsAt: limits,
      pricesAt: (k) =>
        due(scenario.prices, known(foresees.includes("prices"), arrival + k)).at(-1)?.value ??
        inputs.map(({ price = 0 }) => price),
      referenceAt,
    });
    return plan.slice(0, inputs.length);
  });
}
