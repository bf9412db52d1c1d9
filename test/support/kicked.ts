import { Random } from "../../src/random.js";

/** A kick is up to this share of each input's peak. */
const SHARE = 0.1;

function hardened(signals) {
  return signals?.map(({ soft: _soft, softSquared: _softSquared, ...signal }) => signal);
}

/**
 * The model with every limit hard, and with a seeded kick through B at each sample, so that warm starts miss.
 * `B` is the sampled plant's, and `inputs` are those of the model's own flight.
 */
export function kicked(model, B: number[][], inputs: number[][], seed: number) {
  const random = new Random(seed);
  const peaks = inputs[0].map((_, i) => Math.max(...inputs.map((input) => Math.abs(input[i]))));
  const kicks = inputs.slice(1).map((_, k) => {
    const push = peaks.map((peak) => SHARE * peak * (2 * random.uniform() - 1));
    return { step: k + 1, state: B.map((row) => row.reduce((sum, entry, i) => sum + entry * push[i], 0)) };
  });
  const [states, outputs, constraints] = [model.states, model.outputs, model.constraints].map(hardened);
  return JSON.parse(JSON.stringify({ ...model, states, outputs, constraints, scenario: { ...model.scenario, kicks } }));
}
