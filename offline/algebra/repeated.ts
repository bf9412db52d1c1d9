// Rounding scatters a k-fold eigenvalue over a ring whose radius is the rounding's k-th root: 1e-5 for a triple
// integrator, which would pass for unstable. The ring's centre stays exact.
import { complex, minus, modulus, plus, times, type Complex } from "./complex.js";
import { indices } from "./matrices.js";

/** What a matrix's entries, and the search for its eigenvalues, may have lost. */
const ROUNDING = 2e-13;

/** The sizes of the balanced matrix: as it is, and less the mean of its diagonal. */
export interface Sizes {
  whole: number;
  varying: number;
}

function centreOf(values: Complex[]): Complex {
  return times(values.reduce(plus), complex(1 / values.length));
}

/** About a repeated eigenvalue, the sum of each power is the trace of a nilpotent matrix: rounding alone. */
function areOne(values: Complex[], { whole, varying }: Sizes): boolean {
  const centre = centreOf(values);
  const deviations = values.map((value) => times(minus(value, centre), complex(1 / varying)));
  let powers = deviations;
  for (let power = 2; power <= values.length; power++) {
    powers = powers.map((value, i) => times(value, deviations[i]));
    if (!(modulus(powers.reduce(plus)) <= (power * ROUNDING * whole) / varying)) return false;
  }
  return true;
}

/** Puts each cluster that rounding could have made of one eigenvalue back at its centre. */
export function withRepeatsGathered(values: Complex[], sizes: Sizes): Complex[] {
  const pairs = values.flatMap((value, i) => indices(i).map((j) => ({ i, j, gap: modulus(minus(value, values[j])) })));
  const clusterOf = values.map((_, i) => [i]);
  const gathered = [...values];
  for (const { i, j } of pairs.sort((a, b) => a.gap - b.gap)) {
    if (clusterOf[i] === clusterOf[j]) continue;
    const cluster = [...clusterOf[i], ...clusterOf[j]];
    const members = cluster.map((k) => values[k]);
    for (const k of cluster) clusterOf[k] = cluster;
    if (!areOne(members, sizes)) continue;
    const { real, imaginary } = centreOf(members);
    for (const k of cluster) gathered[k] = complex(real, Math.abs(imaginary) < ROUNDING * sizes.whole ? 0 : imaginary);
  }
  return gathered;
}
