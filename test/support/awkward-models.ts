/** u1 ≤ 0 and u1 + angle·u2 ≥ 1 call for a vast u2. A third limit, u1 ≥ gap, conflicts with the first if gap > 0. */
export function nearlyParallelLimits(angle: number, gap: number) {
  const diagonal = (value: number) => [
    [value, 0],
    [0, value],
  ];
  return {
    sampleTime: 1,
    horizon: 1,
    plant: {
      time: "discrete",
      A: diagonal(0),
      B: diagonal(1),
      C: [
        [1, 0],
        [1, angle],
        [1, 0],
      ],
    },
    outputs: [{ max: 0 }, { min: 1 }, { min: gap }],
    weights: { input: 1 },
  };
}

/** Its heat moves by 10 a sample at most, so a reading far from the reference has an obvious answer. */
export const OVEN = {
  sampleTime: 0.05,
  horizon: 20,
  plant: {
    time: "discrete",
    A: [
      [0.95, 0.04],
      [0, 0.8],
    ],
    B: [[0], [0.25]],
  },
  states: [{ max: 80, soft: 1000 }, {}],
  inputs: [{ min: 0, max: 100, safe: 0, minMove: -10, maxMove: 10 }],
  weights: { state: [10, 0], input: 0.01 },
};

/** Readings of the oven, from far too hot to absurd. */
export const TOO_HOT = Array.from({ length: 60 }, (_, k) => 1e4 * 2 ** k);
