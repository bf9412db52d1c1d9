// Outputs that share an integrator or an unstable pole each start with a copy of it, and no input can move the copies
// apart. They differ only by inputs that are still on their way, so the spare copies become taps.
import { inverse, Matrix } from "ml-matrix";
import type { Dynamics, Tap } from "../../../src/controller/description.js";
import { dot } from "../../../src/plant/dot.js";
import { allTaps, withTaps } from "../taps.js";

/** A sum that is this small a share of its largest term is zero. No choice of units changes that verdict. */
const CANCELLED = 1e-9;

/** state = Σ onStates · kept states + Σ onPast · past signals. */
interface Spare {
  state: number;
  onStates: Map<number, number>;
  onPast: (Pick<Tap, "signal" | "index" | "lag"> & { gain: number })[];
}

/** Each group holds the states of one pole, and touches no other state. */
export function withoutSpareModes(plant: Dynamics, groups: number[][]): Dynamics {
  const taps = allTaps(plant);
  const spares = groups.flatMap((group) => sparesOf(group, plant.A, taps));
  const kept = [...plant.A.keys()].filter((i) => !spares.some(({ state }) => state === i));
  if (spares.length === 0) return plant;
  const pick = (values: number[]): number[] => kept.map((i) => values[i]);
  const substituted = (row: number[]): number[] =>
    kept.map((j) => spares.reduce((sum, { state, onStates }) => sum + row[state] * (onStates.get(j) ?? 0), row[j]));
  const added = spares.flatMap(({ state, onPast }) =>
    onPast.map(({ gain, ...source }) => {
      const column = (rows: number[][]): number[] => rows.map((row) => row[state] * gain);
      return { ...source, state: column(plant.A), output: column(plant.C) };
    }),
  );
  const reduced = {
    A: kept.map((i) => substituted(plant.A[i])),
    C: plant.C.map(substituted),
    drift: pick(plant.drift),
  };
  const all = [...taps, ...added].map((tap) => ({ ...tap, state: pick(tap.state) }));
  const sizes = { input: plant.B[0].length, disturbance: plant.E[0].length };
  const smaller = withTaps({ ...reduced, outputOffset: plant.outputOffset }, all, sizes);
  return kept.length > 0 ? smaller : withIdleState(smaller, sizes);
}

function withIdleState(plant: Dynamics, sizes: Record<Tap["signal"], number>): Dynamics {
  const row = (length: number): number[][] => [new Array<number>(length).fill(0)];
  const states = { A: row(1), B: row(sizes.input), E: row(sizes.disturbance), C: plant.C.map(() => [0]), drift: [0] };
  return { ...plant, ...states, ...(plant.taps && { taps: plant.taps.map((tap) => ({ ...tap, state: [0] })) }) };
}

/**
 * With g(i) = A⁻¹(g(i+1) + tap(i)), the sum z = x + Σ g(i)·u(k−i) obeys z⁺ = Az + (tap(0) + g(1))·u, which has no dead
 * time (Artstein, 1982). So z stays among the directions that this pair reaches.
 */
function sparesOf(group: number[], whole: number[][], taps: Tap[]): Spare[] {
  const A = group.map((i) => group.map((j) => whole[i][j]));
  const back = inverse(new Matrix(A)).to2DArray();
  const bySignal = new Map<string, Tap[]>();
  for (const tap of taps.filter(({ state }) => group.some((i) => state[i] !== 0))) {
    const key = `${tap.signal} ${tap.index}`;
    bySignal.set(key, [...(bySignal.get(key) ?? []), tap]);
  }
  const signals = [...bySignal.values()].map((own) => {
    const lags = new Map(own.map(({ lag, state }) => [lag, state]));
    const pending: number[][] = [];
    let column = group.map(() => 0);
    for (let lag = Math.max(...lags.keys()); lag >= 0; lag--) {
      column = column.map((value, i) => netOf([value, lags.get(lag)?.[group[i]] ?? 0]));
      if (lag > 0) pending[lag] = column = back.map((row) => dot(row, column));
    }
    return { signal: own[0].signal, index: own[0].index, soonest: Math.min(...lags.keys()), pending, column };
  });
  const basis = reachedDirections(
    A,
    signals.map(({ column }) => column),
  );
  return [...group.keys()]
    .filter((i) => !basis.has(i))
    .map((i) => ({
      state: group[i],
      onStates: new Map([...basis].map(([pivot, direction]) => [group[pivot], direction[i]])),
      // Until a signal's soonest tap, what is pending is itself a reached direction.
      onPast: signals.flatMap(({ signal, index, soonest, pending }) =>
        pending.flatMap((g, lag) => {
          const gain = [...basis].reduce((sum, [pivot, direction]) => sum + direction[i] * g[pivot], -g[i]);
          return lag > soonest ? [{ signal, index, lag, gain }] : [];
        }),
      ),
    }));
}

function netOf(terms: number[]): number {
  const sum = terms.reduce((total, term) => total + term, 0);
  return Math.abs(sum) <= CANCELLED * Math.max(...terms.map(Math.abs)) ? 0 : sum;
}

/** A basis of what the columns reach. Each direction is 1 at its own key, and 0 at the others'. */
function reachedDirections(A: number[][], columns: number[][]): Map<number, number[]> {
  const basis = new Map<number, number[]>();
  const shifted = A.map((row, i) => row.map((value, j) => (i === j ? netOf([value, -A[0][0]]) : value)));
  for (let column of columns) {
    while (basis.size < A.length) {
      const known = [...basis].map(([pivot, direction]) => direction.map((value) => -value * column[pivot]));
      const rest = column.map((value, i) => netOf([value, ...known.map((part) => part[i])]));
      const pivot = rest.reduce((best, value, i) => (Math.abs(value) > Math.abs(rest[best]) ? i : best), 0);
      if (rest[pivot] === 0) break;
      const fresh = rest.map((value) => value / rest[pivot]);
      for (const [key, direction] of basis) {
        basis.set(
          key,
          direction.map((value, i) => netOf([value, -direction[pivot] * fresh[i]])),
        );
      }
      basis.set(pivot, fresh);
      const last = column;
      column = shifted.map((row) => netOf(row.map((value, j) => value * last[j])));
    }
  }
  return basis;
}
