import type { Matrix } from "ml-matrix";
import { channelsOf, isLimited } from "../../src/controller/channels.js";
import type { Model } from "../model/model.js";
import { indices, scaled } from "../algebra/matrices.js";
import type { OffsetModel, Plant } from "./plant.js";

/** Whether a state only adds something up, unheeded by the dynamics, the cost and the limits: a position under speed control. */
function isTally(state: number, model: Model, { A, C }: Plant, held: number[]): boolean {
  const { weights, description } = model;
  const shows = (output: number): boolean => C.get(output, state) !== 0;
  const isWeighted =
    weights.state[state][state] > 0 ||
    (typeof weights.terminal !== "string" && weights.terminal[state][state] > 0) ||
    indices(C.rows).some((i) => shows(i) && (weights.output[i][i] > 0 || held.includes(i)));
  const isBounded = channelsOf(description)
    .filter(isLimited)
    .some(({ kind, index }) => {
      if (kind === "constraint") return description.constraints[index].state[state] !== 0;
      return kind === "output" ? shows(index) : kind === "state" && index === state;
    });
  return !isWeighted && !isBounded && indices(A.rows).every((i) => A.get(i, state) === (i === state ? 1 : 0));
}

/** The plant with its tallies pinned at zero, so that a steady state need not bring them to rest. */
export function withoutTallies(model: Model, plant: Plant, offsets: OffsetModel, held: number[]): [Plant, OffsetModel] {
  const kept = indices(plant.A.rows).map((state) => (isTally(state, model, plant, held) ? 0 : 1));
  const cut = (flows: Matrix): Matrix => scaled(flows, kept);
  const { A, B, E, drift } = plant;
  return [
    { ...plant, A: cut(A), B: cut(B), E: cut(E), drift: cut(drift) },
    { ...offsets, onState: cut(offsets.onState) },
  ];
}
