import { Matrix } from "ml-matrix";
import { beside, indices, product, rowsAt, stack } from "../algebra/matrices.js";
import type { OffsetModel, Plant } from "../design/plant.js";
import type { StageParameters } from "./parameters.js";
import type { Timetable } from "./timetable.js";

/** What every stage of a model is written from. */
export interface Setting {
  plant: Plant;
  offsets: OffsetModel;
  timetable: Timetable;
  parameters: StageParameters;
}

/** What cost terms and limit rows are written in: one stage's quantities, each a matrix on [z; u; p] and any symbols. */
export interface Signals {
  variables: number;
  width: number;
  state: Matrix;
  /** Each input at the step of it that the stage deals with. Zero once that is beyond the horizon. */
  input: Matrix;
  /** Zero where nothing in the model depends on it. */
  lastInput: Matrix;
  nextState: Matrix;
  /** At the step that the timetable gives. */
  output: Matrix;
  /** The leading entries of the next stage's z. */
  next: Matrix;
  inputReference: Matrix;
  nextStateReference: Matrix;
  outputReference: Matrix;
  price: Matrix;
  /** The next stage's shift register, and the reference of the input in each of its entries. */
  nextRegister(): { value: Matrix; reference: Matrix };
  /**
   * What the plant's matrices multiply. x⁺ = [A B E offsetOnState drift taps]·ofState, with a column for each tap, and
   * y = [C D F offsetOnOutput outputOffset taps]·ofOutput.
   */
  ofState: Matrix;
  ofOutput: Matrix;
}

/** z = [state; last input, if it is needed; shift register, newest first]. */
export function carriedLength({ plant, timetable }: Pick<Setting, "plant" | "timetable">): number {
  return plant.A.rows + (timetable.remembersInput ? plant.B.columns : 0) + timetable.depth * timetable.lanes.length;
}

/** With `symbolic`, x⁺ and y are columns of their own after p, so that nothing given depends on the plant's numbers. */
export function signalsAt(stage: number, setting: Setting, symbolic = false): Signals {
  const { plant, offsets, timetable, parameters } = setting;
  const { shifts, lanes, depth, remembersInput } = timetable;
  const [states, inputs, outputs] = [plant.A.rows, plant.B.columns, plant.C.rows];
  const carried = carriedLength(setting);
  const free = timetable.freeAt(stage);
  const firstParameter = carried + free.length;
  const firstSymbol = firstParameter + parameters.length;
  const width = firstSymbol + (symbolic ? states + outputs : 0);

  const pick = (columns: (number | null)[]): Matrix => {
    const picked = new Matrix(columns.length, width);
    columns.forEach((column, i) => column !== null && picked.set(i, column, 1));
    return picked;
  };
  const run = (start: number, count: number): number[] => indices(count).map((i) => start + i);
  const inP = (place: number | null): number | null => (place === null ? null : firstParameter + place);
  const read = (places: (number | null)[]): Matrix => pick(places.map(inP));

  const last = indices(inputs).map((j) => (remembersInput ? states + j : null));
  // y(N) takes u(N) = u(N − 1), so an input beyond the horizon still reaches the output as a held one does.
  const acting = indices(inputs).map((j) => {
    const phase = timetable.phaseOf(j, stage);
    return phase === "past" ? inP(parameters.pastInput[j]) : phase === "free" ? carried + free.indexOf(j) : last[j];
  });
  const inputAgo = (j: number, stages: number): number | null =>
    stages === 0 ? acting[j] : carried - (depth - stages + 1) * lanes.length + lanes.indexOf(j);
  const tapped = (places: (number | null)[]): Matrix =>
    pick(
      plant.taps.map(({ signal, index, lag }, i) =>
        signal === "input" ? inputAgo(index, lag - shifts[index]) : inP(places[i]),
      ),
    );
  const through = (part: "state" | "output", rows: number): Matrix =>
    plant.taps.length > 0 ? new Matrix(plant.taps.map((tap) => tap[part])).transpose() : new Matrix(rows, 0);

  const state = pick(run(0, states));
  const constants = read([...parameters.offset, parameters.one]);
  const ofState = stack([state, pick(acting), read(parameters.disturbance), constants, tapped(parameters.tap)]);
  const nextState = symbolic
    ? pick(run(firstSymbol, states))
    : product(beside([plant.A, plant.B, plant.E, offsets.onState, plant.drift, through("state", states)]), ofState);
  const ofOutput = stack([
    timetable.outputLead === 1 ? nextState : state,
    pick(acting),
    read(parameters.disturbanceAtOutput),
    constants,
    tapped(parameters.tapAtOutput),
  ]);
  const sensors = [plant.C, plant.D, plant.F, offsets.onOutput, plant.outputOffset, through("output", outputs)];

  const planned = timetable.plannedAt(stage);
  const ifPlanned = (columns: (number | null)[]): Matrix =>
    pick(columns.map((column, j) => (planned.includes(j) ? column : null)));
  const inputReference = ifPlanned(parameters.reference.slice(states + outputs).map(inP));
  const remembered = last.map((column, j) => (planned.includes(j) ? acting[j] : column));
  return {
    variables: free.length,
    width,
    state,
    input: ifPlanned(acting),
    lastInput: ifPlanned(last),
    nextState,
    output: symbolic ? pick(run(firstSymbol + states, outputs)) : product(beside(sensors), ofOutput),
    next: stack([
      // An unstable plant would overflow in the stages that only finish the inputs' plans.
      timetable.spanOf("state", stage) === "over" ? new Matrix(states, width) : nextState,
      pick(remembersInput ? remembered : []),
      pick(lanes.map((j) => acting[j])),
    ]),
    inputReference,
    nextStateReference: read(parameters.reference.slice(0, states)),
    outputReference: read(parameters.reference.slice(states, states + outputs)),
    price: ifPlanned(parameters.price.map(inP)),
    nextRegister: () => ({
      value: pick(indices(depth).flatMap((ago) => lanes.map((j) => inputAgo(j, ago)))),
      reference: rowsAt(
        inputReference,
        indices(depth).flatMap(() => lanes),
      ),
    }),
    ofState,
    ofOutput,
  };
}
