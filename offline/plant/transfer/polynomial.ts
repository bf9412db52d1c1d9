// Polynomials as lists of coefficients in descending powers. Zero is the empty list.

export type Polynomial = number[];

/** What is left of a sum, as a share of its terms' sizes, when it would be zero but for rounding. */
export const ROUNDING = 8 * Number.EPSILON;

export function trimmed(p: Polynomial): Polynomial {
  const first = p.findIndex((coefficient) => coefficient !== 0);
  return first < 0 ? [] : p.slice(first);
}

export function degreeOf(factors: readonly Polynomial[]): number {
  return factors.reduce((degree, factor) => degree + factor.length - 1, 0);
}

export function productOf(factors: readonly Polynomial[]): Polynomial {
  return factors.reduce(
    (a, b) => {
      const product = new Array<number>(a.length + b.length - 1).fill(0);
      for (let j = 0; j < b.length; j++) {
        if (b[j] !== 0) for (let i = 0; i < a.length; i++) product[i + j] += a[i] * b[j];
      }
      return product;
    },
    [1],
  );
}

/** Terms that cancel leave exactly zero. */
export function sumOf(a: Polynomial, b: Polynomial): Polynomial {
  if (a.length < b.length) return sumOf(b, a);
  const sum = a.map((value, i) => {
    const other = b[i - a.length + b.length] ?? 0;
    return Math.abs(value + other) < ROUNDING * Math.abs(value) ? 0 : value + other;
  });
  return trimmed(sum);
}

/** The quotient by a polynomial whose first coefficient is 1. */
export function quotientOf(p: Polynomial, divisor: Polynomial): Polynomial {
  const quotient = p.slice(0, Math.max(0, p.length - divisor.length + 1));
  for (let i = 0; i < quotient.length; i++) {
    for (let j = 1; j < divisor.length && j <= i; j++) quotient[i] -= divisor[j] * quotient[i - j];
  }
  return quotient;
}

export function derivativeOf(p: Polynomial): Polynomial {
  return p.slice(0, -1).map((coefficient, i) => coefficient * (p.length - 1 - i));
}

export function valueAt(p: Polynomial, x: number): number {
  return p.reduce((value, coefficient) => value * x + coefficient, 0);
}

/** The q with q(x − 1) = p(x). */
export function aboutOne(p: Polynomial): Polynomial {
  const q = [...p];
  for (let end = q.length; end > 1; end--) for (let i = 1; i < end; i++) q[i] += q[i - 1];
  return q;
}
