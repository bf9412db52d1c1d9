// A first tuning that is calm and robust, from the step responses. Time is in the controller's samples.
import { Matrix } from "ml-matrix";
import { indices, subspaces } from "../../algebra/matrices.js";
import type { FittedPlant, Response } from "../plant.js";
import { peakBy, settlingTime, strengthsOf } from "../responses.js";

export interface Style {
  /** Multiplies the loop's time constant. */
  caution: number;
  /** Without `lqr`, only a longer horizon sees past a slow inverse response. */
  terminal: "lqr" | "stage";
}

export interface Tuning {
  horizon: number;
  blocks: number[];
  /** In the data's units. An output that is not controlled has zero. */
  outputWeights: number[];
  moveWeights: number[];
  /** Only where there are inputs to spare, which nothing else would bring back. */
  inputWeights?: number[];
  /** About how long the loop takes to reach a new set point. */
  settling: number;
}

/** A path counts for the timing if it has this share of the strongest effect on its output. */
const MATTERS = 0.1;
const SETTLED = 0.1;
const HORIZON = { least: 15, most: 200 };
/** The loop's time constant is the dead time and this share of the plant's settling, but at least a few samples. */
const PACE = { ofSettling: 0.15, least: 3 };
/** An output can be held beside others if this share of its gains is its own. */
const OWN_SHARE = 0.02;

/** As many outputs as the inputs can hold independently, the best driven first. */
function controlledOutputs({ responses }: FittedPlant, inputs: number): number[] {
  const rows = responses.map((row) => {
    const own = row.slice(0, inputs);
    const integrates = own.some((response) => response?.integrates);
    return own.map((response) => (response?.integrates === integrates ? response.gain : 0));
  });
  const chosen: number[] = [];
  // An integrator that nothing holds runs away. Otherwise the user's order stands.
  const runsAway = (i: number): number => (responses[i].some((response) => response?.integrates) ? 1 : 0);
  for (const i of indices(rows.length).sort((a, b) => runsAway(b) - runsAway(a))) {
    if (chosen.length === inputs || !rows[i].some(Boolean)) continue;
    const units = [...chosen, i].map((n) => rows[n].map((gain) => gain / Math.hypot(...rows[n])));
    if (subspaces(new Matrix(units), OWN_SHARE / 2).nullSpace.columns === inputs - units.length) chosen.push(i);
  }
  return chosen;
}

/** Single samples at first, then ever longer blocks, so that a long horizon stays a small problem. */
function blocksOf(span: number): number[] {
  const blocks = [1, 1];
  for (let sum = 2, next = 2; sum + next <= span; sum += next, next *= 2) blocks.push(next);
  return blocks;
}

export function tune(plant: FittedPlant, inputs: number, stride: number, { caution, terminal }: Style): Tuning {
  const { record, responses } = plant;
  const controlled = controlledOutputs(plant, inputs);
  const strengths = strengthsOf(plant);
  const columns = indices(inputs).map((j) =>
    controlled.flatMap((i) => {
      const response = responses[i][j];
      const share = strengths[i][j] / Math.max(...strengths[i].slice(0, inputs));
      return response ? [{ i, response, share }] : [];
    }),
  );
  const settling = (response: Response): number => settlingTime(response, SETTLED);
  const paceOf = (response: Response): number =>
    caution *
    Math.max(PACE.least * stride, response.deadTime + PACE.ofSettling * (settling(response) - response.deadTime));
  const main = columns
    .flat()
    .filter(({ share }) => share >= MATTERS)
    .map(({ response }) => response);
  const slowest = Math.max(PACE.least * stride, ...main.map(paceOf));
  const spans = record.outputs.map(({ low, high }) => high - low);

  // A loop with the cost Σ w y² + ρ Δu² has about the time constant T at which ρ = T² Σ w S(T)², for a step response S.
  const moveWeights = columns.map((column, j) => {
    const total = column.reduce((sum, { share }) => sum + share ** 2, 0);
    const matters = total >= MATTERS ** 2;
    const pace = matters
      ? column.reduce((sum, { response, share }) => sum + paceOf(response) * share ** 2, 0) / total
      : slowest;
    const effects = column.map(
      ({ i, response }) => (peakBy(response, response.deadTime + pace) * record.outputs[i].size) / spans[i],
    );
    const effect = matters ? Math.hypot(...effects) : 1;
    return ((effect * pace) / stride / record.drives[j].size) ** 2;
  });
  const deadTime = Math.max(0, ...main.map((response) => response.deadTime)) / stride;
  const ahead = Math.max(4 * slowest, ...main.map((response) => settling(response) - response.deadTime)) / stride;
  const span = Math.min(Math.max(ahead, HORIZON.least), HORIZON.most);
  return {
    horizon: Math.ceil(deadTime + (terminal === "lqr" ? span : 3 * span)),
    blocks: blocksOf(span / 2),
    outputWeights: spans.map((size, i) => (controlled.includes(i) ? 1 / size ** 2 : 0)),
    moveWeights,
    ...(controlled.length < inputs && { inputWeights: moveWeights.map((weight) => weight / (2 * span) ** 2) }),
    settling: Math.ceil(deadTime + 2.5 * Math.max(ahead, HORIZON.least)),
  };
}
