// B, D, E and F are the taps that have no lag. These functions go between the two views.
import type { Dynamics, Tap } from "../../src/controller/description.js";

export function allTaps({ B, C, D, E, F, taps = [] }: Dynamics): Tap[] {
  const columns = (signal: Tap["signal"], toState: number[][], toOutput?: number[][]): Tap[] =>
    toState[0].map((_, index) => {
      const output = C.map((_, i) => toOutput?.[i][index] ?? 0);
      return { signal, index, lag: 0, state: toState.map((row) => row[index]), output };
    });
  return [...columns("input", B, D), ...columns("disturbance", E, F), ...taps];
}

/** Inputs before disturbances, and then by index and lag. */
export function byPlace(a: Tap, b: Tap): number {
  return Number(a.signal < b.signal) - Number(a.signal > b.signal) || a.index - b.index || a.lag - b.lag;
}

/** Taps of one signal and lag add up. */
export function withTaps(
  plant: Pick<Dynamics, "A" | "C" | "drift" | "outputOffset">,
  all: Tap[],
  sizes: Record<Tap["signal"], number>,
): Dynamics {
  const sums = new Map<string, Tap>();
  for (const tap of all) {
    const key = `${tap.signal} ${tap.index} ${tap.lag}`;
    const before = sums.get(key);
    const add = (part: "state" | "output"): number[] => tap[part].map((value, i) => value + (before?.[part][i] ?? 0));
    sums.set(key, { ...tap, state: add("state"), output: add("output") });
  }
  const matrix = (signal: Tap["signal"], part: "state" | "output"): number[][] => {
    const columns = Array.from({ length: sizes[signal] }, (_, j) => sums.get(`${signal} ${j} 0`)?.[part]);
    return (part === "state" ? plant.A : plant.C).map((_, i) => columns.map((column) => column?.[i] ?? 0));
  };
  const isUsed = (rows: number[][]): boolean => rows.some((row) => row.some((value) => value !== 0));
  const [D, F] = [matrix("input", "output"), matrix("disturbance", "output")];
  const taps = [...sums.values()].filter(({ lag, state, output }) => lag > 0 && isUsed([state, output])).sort(byPlace);
  return {
    ...plant,
    B: matrix("input", "state"),
    E: matrix("disturbance", "state"),
    ...(isUsed(D) && { D }),
    ...(isUsed(F) && { F }),
    ...(taps.length > 0 && { taps }),
  };
}

/** What the signals add to each state or output once they have held these values for long enough. */
export function heldEffect(
  plant: Dynamics,
  part: "state" | "output",
  input: number[],
  disturbance?: number[],
): number[] {
  const effect = (part === "state" ? plant.A : plant.C).map(() => 0);
  for (const tap of allTaps(plant)) {
    const value = (tap.signal === "input" ? input : disturbance)?.[tap.index] ?? 0;
    tap[part].forEach((gain, i) => (effect[i] += gain * value));
  }
  return effect;
}
