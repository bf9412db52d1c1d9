// The elementwise loops, in plain TypeScript. Their SIMD twins in `simd/` round in the same order, so the two kernels
// agree bit for bit. A twin may run on to the next multiple of four, over padding that changes nothing.
import type { Reals } from "./machine.js";
import type { f64, i32 } from "./numbers.js";

export function clear(target: Reals, length: i32): void {
  for (let i = 0; i < length; i += 4) target[i] = target[i + 1] = target[i + 2] = target[i + 3] = 0;
}

export function copy(target: Reals, source: Reals, length: i32): void {
  for (let i = 0; i < length; i++) target[i] = source[i];
}

export function addScaled(target: Reals, scale: f64, source: Reals, length: i32): void {
  for (let i = 0; i < length; i++) target[i] += scale * source[i];
}

/** target += scale·a·b, entry by entry. */
export function addProducts(target: Reals, scale: f64, a: Reals, b: Reals, length: i32): void {
  for (let i = 0; i < length; i++) target[i] += scale * a[i] * b[i];
}

export function squaredNorm(x: Reals, length: i32): f64 {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  for (let i = 0; i < length; i += 4) {
    a += x[i] * x[i];
    b += x[i + 1] * x[i + 1];
    c += x[i + 2] * x[i + 2];
    d += x[i + 3] * x[i + 3];
  }
  return a + c + (b + d);
}

/** The farthest that any v lies outside its interval, or 0. */
export function largestExcess(v: Reals, floor: Reals, ceiling: Reals, length: i32): f64 {
  let largest = 0;
  for (let i = 0; i < length; i++) {
    if (floor[i] - v[i] > largest) largest = floor[i] - v[i];
    if (v[i] - ceiling[i] > largest) largest = v[i] - ceiling[i];
  }
  return largest;
}

/** The first index that lies `excess` outside its interval; there must be one. */
export function findExcess(v: Reals, floor: Reals, ceiling: Reals, excess: f64): i32 {
  let i = 0;
  while (floor[i] - v[i] < excess && v[i] - ceiling[i] < excess) i++;
  return i;
}

/**
 * How far from optimal the mean of this iterate, at `share`, and the last one is: max (1 + W)|v − prox(v + μ/W)|, where
 * μ = W(v − y + u) is the multiplier for which v is stationary. 1 + W stops at `mostWeight`.
 * Writes the mean μ, and keeps this iterate for next time.
 */
export function averagedResidual(
  share: f64,
  mostWeight: f64,
  v: Reals,
  y: Reals,
  u: Reals,
  W: Reals,
  lower: Reals,
  upper: Reals,
  reach: Reals,
  shrink: Reals | null,
  lastV: Reals,
  lastU: Reals,
  mu: Reals,
  length: i32,
): f64 {
  let largest = 0;
  for (let i = 0; i < length; i++) {
    const ownU = v[i] - y[i] + u[i];
    const meanV = share * v[i] + (1 - share) * lastV[i];
    const meanU = share * ownU + (1 - share) * lastU[i];
    let beyond = beyondProx(meanV + meanU, lower[i], upper[i], reach[i]);
    if (shrink) beyond *= shrink[i];
    const residual = Math.min(1 + W[i], mostWeight) * Math.abs(beyond - meanU);
    if (residual > largest) largest = residual;
    lastV[i] = v[i];
    lastU[i] = ownU;
    mu[i] = W[i] * meanU;
  }
  return largest;
}

/** a − prox(a). The prox of the paper's soft limit h moves a towards [lower, upper] by at most `reach`. */
function beyondProx(a: f64, lower: f64, upper: f64, reach: f64): f64 {
  const outside = a - (a < lower ? lower : a > upper ? upper : a);
  return outside < -reach ? -reach : outside > reach ? reach : outside;
}

/**
 * ADMM's elementwise half: a = ρv + (1 − ρ)y + u with ρ = 2α, then y = prox(a) and u = a − y.
 * `reach` is the slope over W. The prox of a squared soft limit goes only the share `shrink` of the way, 1/(1 + cW),
 * which is 1 for other rows. `load` feeds the next product.
 */
export function relaxAndProject(
  rho: f64,
  v: Reals,
  v0: Reals,
  W: Reals,
  lower: Reals,
  upper: Reals,
  reach: Reals,
  shrink: Reals | null,
  y: Reals,
  u: Reals,
  load: Reals,
  length: i32,
): void {
  for (let i = 0; i < length; i++) {
    const a = rho * v[i] + (1 - rho) * y[i] + u[i];
    u[i] = beyondProx(a, lower[i], upper[i], reach[i]);
    if (shrink) u[i] *= shrink[i];
    y[i] = a - u[i];
    load[i] = W[i] * (v0[i] - y[i] + u[i]);
  }
}
