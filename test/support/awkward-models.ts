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
