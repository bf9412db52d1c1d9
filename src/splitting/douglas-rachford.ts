// Generalised Douglas-Rachford splitting for  minimise f(x) + g(x)  (section 3 of the paper).
import type { ConvexFunction } from "./convex-function.js";
import { parametersOf, type SplittingOptions } from "./parameters.js";

export interface DouglasRachfordIterate {
  /** xᵏ, which tends to a solution. */
  x: Float64Array;
  /** yᵏ, which tends to the same solution from within the domain of g. */
  y: Float64Array;
  /** zᵏ⁺¹, which the rate bounds speak of. */
  z: Float64Array;
}

/** The iterates, without end: stop them with `converge`, or by a rule of your own. */
export function* douglasRachford(
  { f, g }: { f: ConvexFunction; g: ConvexFunction },
  options: SplittingOptions = {},
): Generator<DouglasRachfordIterate, never> {
  const { gamma, alpha, metric, start } = parametersOf(options, { f: f.size, g: g.size });
  const steps = metric.map((weight) => gamma / weight);
  const [proxF, proxG] = [f.prox(steps), g.prox(steps)];
  for (let z = start; ;) {
    const x = proxF(z);
    const y = proxG(z.map((value, i) => 2 * x[i] - value));
    z = z.map((value, i) => value + 2 * alpha * (y[i] - x[i]));
    yield { x, y, z: z.slice() };
  }
}
