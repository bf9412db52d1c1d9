/** Powers of ten from 10^from to 10^to, with `perDecade` to each decade, to three digits. */
export function logGrid(from: number, to: number, perDecade: number): number[] {
  return Array.from({ length: (to - from) * perDecade + 1 }, (_, i) =>
    Number((10 ** (from + i / perDecade)).toPrecision(3)),
  );
}
