// The loop while no limit binds: plant, estimator, the prediction across the delay, targets and plan. Dead times stay
// lags on the signals, and become states only in `closed`.
import { Matrix } from "ml-matrix";
import type { CompiledContent } from "../../src/controller/compiled.js";
import type { Dynamics, ModelDescription } from "../../src/controller/description.js";
import { beside, difference, fromLists, indices, product, selector, stack } from "../algebra/matrices.js";
import { allTaps } from "../plant/taps.js";
import type { Law } from "./law.js";

/** What a signal's value `lag` samples ago adds to the next state and to the command. */
export interface Feed {
  /** The command as it reaches the plant, the controller's own memory of it, or a sensor's noise. */
  source: "plant" | "memory" | "noise";
  index: number;
  lag: number;
  state?: number[];
  command?: number[];
}

/** s⁺ = As + feeds, and command = Cs + feeds. It is closed by giving the plant and the memory that command. */
export interface Loop {
  A: Matrix;
  C: Matrix;
  feeds: Feed[];
}

const times = (a: Matrix, values: number[]): number[] => product(a, Matrix.columnVector(values)).to1DArray();
const zeros = (count: number): number[] => indices(count).map(() => 0);

/** How each input reaches the states and the readings. A reading is taken before its own sample's command acts. */
function pathsOf(
  plant: Dynamics,
  { measures }: ModelDescription,
): { sensors: Matrix; drives: Path[]; readings: Path[] } {
  const taps = allTaps(plant).filter(({ signal }) => signal === "input");
  const readings = taps.map(({ index, lag, output }) => ({ index, lag: Math.max(lag, 1), values: output }));
  const isUsed = ({ values }: Path): boolean => values.some((value) => value !== 0);
  return {
    sensors: measures === "state" ? Matrix.eye(plant.A.length) : new Matrix(plant.C),
    drives: taps.map(({ index, lag, state }) => ({ index, lag, values: state })).filter(isUsed),
    readings: measures === "state" ? [] : readings.filter(isUsed),
  };
}

type Path = { index: number; lag: number; values: number[] };

/** The filter over [state; offsets]: its model's step, its gain, and the share of a prediction that a correction keeps. */
export function filterOf({ model, estimator }: CompiledContent): Record<"step" | "gain" | "kept", Matrix> {
  const states = model.states.length;
  const gain = estimator ? new Matrix(estimator.gain) : Matrix.eye(states);
  const offsets = gain.rows - states;
  const onState = estimator ? fromLists(estimator.offsetOnState, offsets) : new Matrix(states, 0);
  const onReading = estimator?.kalman
    ? fromLists(estimator.offsetOnOutput, offsets)
    : new Matrix(gain.columns, offsets);
  return {
    step: stack([beside([new Matrix(model.plant.A), onState]), selector(offsets, states, gain.rows)]),
    gain,
    kept: difference(Matrix.eye(gain.rows), product(gain, beside([pathsOf(model.plant, model).sensors, onReading]))),
  };
}

const remembered = ({ past }: Law): Feed[] =>
  past.map(({ input, lag, gain }) => ({ source: "memory", index: input, lag, command: gain }));

/** The plan on the model's own state. With a true model, its poles and the filter's are all that the loop has. */
export function regulatorOf({ model }: CompiledContent, law: Law): Loop {
  const drives = pathsOf(model.plant, model).drives.map(({ index, lag, values }): Feed => ({
    source: "plant",
    index,
    lag,
    state: values,
  }));
  return { A: new Matrix(model.plant.A), C: law.state, feeds: [...drives, ...remembered(law)] };
}

/** The whole loop around `plant`, over [its state; the filter's prediction]. */
export function loopOf(compiled: CompiledContent, law: Law, plant = compiled.model.plant): Loop {
  const { model } = compiled;
  const { step, gain, kept } = filterOf(compiled);
  const [real, believed] = [pathsOf(plant, model), pathsOf(model.plant, model)];
  const [ofPlant, ofOffsets] = [zeros(plant.A.length), zeros(law.offsets.columns)];
  const feeds = remembered(law);
  const add = (
    source: Feed["source"],
    { index, lag }: Path,
    effect: Pick<Feed, "state" | "command">,
    late = model.delay,
  ): number => feeds.push({ source, index, lag: lag + late, ...effect });

  // The command is planned from the sample at which it will arrive.
  let K = beside([law.state, law.offsets]);
  for (let late = 1; late <= model.delay; late++) {
    for (const path of believed.drives)
      add("memory", path, { command: times(K, [...path.values, ...ofOffsets]) }, late);
    K = product(K, step);
  }
  const [toState, toCommand] = [
    stack([new Matrix(ofPlant.length, gain.columns), product(step, gain)]),
    product(K, gain),
  ];
  const read = (values: number[]): Pick<Feed, "state" | "command"> => ({
    state: times(toState, values),
    command: times(toCommand, values),
  });
  for (const path of real.drives) add("plant", path, { state: [...path.values, ...zeros(step.rows)] });
  for (const path of real.readings) add("plant", path, read(path.values));
  for (const path of believed.drives) add("memory", path, { state: [...ofPlant, ...path.values, ...ofOffsets] });
  for (const path of believed.readings) add("memory", path, read(path.values.map((value) => -value)));
  for (const index of indices(gain.columns)) {
    feeds.push({
      source: "noise",
      index,
      lag: 0,
      state: toState.getColumn(index),
      command: toCommand.getColumn(index),
    });
  }
  const A = beside([
    product(toState, real.sensors),
    stack([new Matrix(ofPlant.length, step.rows), product(step, kept)]),
  ]);
  return { A: A.setSubMatrix(plant.A, 0, 0), C: beside([product(toCommand, real.sensors), product(K, kept)]), feeds };
}

/** One sample of the closed loop, over [s; each command's past]. */
export function closed({ A, C, feeds }: Loop): Matrix {
  const commands = feeds.filter(({ source }) => source !== "noise");
  const lengths = indices(C.rows).map((input) =>
    commands.reduce((most, { index, lag }) => (index === input ? Math.max(most, lag) : most), 0),
  );
  const starts = lengths.map((_, input) => lengths.slice(0, input).reduce((a, b) => a + b, A.rows));
  const size = lengths.reduce((a, b) => a + b, A.rows);
  const next = new Matrix(size, size).setSubMatrix(A, 0, 0);
  const command = beside([C, new Matrix(C.rows, size - A.rows)]);
  const addColumn = (a: Matrix, j: number, values: number[] = []): void =>
    values.forEach((value, i) => a.set(i, j, a.get(i, j) + value));
  for (const feed of commands.filter(({ lag }) => lag > 0)) {
    addColumn(next, starts[feed.index] + feed.lag - 1, feed.state);
    addColumn(command, starts[feed.index] + feed.lag - 1, feed.command);
  }
  for (const { index, state = [] } of commands.filter(({ lag }) => lag === 0)) {
    for (const j of indices(size))
      addColumn(
        next,
        j,
        state.map((value) => value * command.get(index, j)),
      );
  }
  lengths.forEach((length, input) => {
    if (length > 0) next.setRow(starts[input], command.getRow(input));
    for (let age = 1; age < length; age++) next.set(starts[input] + age, starts[input] + age - 1, 1);
  });
  return next;
}
