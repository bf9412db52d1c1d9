// Modes that the inputs do not move, or that the sensors do not see, by the rank of [λI − A, B] at each pole in question.
import { Matrix } from "ml-matrix";
import { argument, complex, minus, modulus, plus, polar, type Complex } from "../algebra/complex.js";
import { nullSpace, scatter } from "../algebra/elimination.js";
import { beside, difference, indices, reciprocals, rowNorms, scaled, stack, sum } from "../algebra/matrices.js";
import { Resolvent } from "../algebra/resolvent.js";
import type { Plant } from "./plant.js";
import { polesOf } from "./poles.js";
import { inSteadyUnits } from "./steady-units.js";

/** A state takes part in a mode if it has this share of the mode's largest entry. */
const PROMINENT = 0.3;
/** A pole stands alone if no other is this near, and a response is taken this far from it. */
const APART = 1e-5;
const BESIDE = 1e-12;
/** A drive plainly moves a mode if it does so by this share of what any drive would. */
const PLAINLY = 1e-3;

export interface Mode {
  /** |λ|: how much it grows in a sample. */
  growth: number;
  /** The states that take most part in it. */
  states: number[];
}

/** What acts on the states, as it was `lag` samples ago. */
interface Drive {
  lag: number;
  B: Matrix;
}

/** A matrix at a pole, with the size of what each entry was formed from. */
type Pencil = Record<"real" | "imaginary" | "terms", Matrix>;

function pencilAt(pole: Complex, A: Matrix, drives: Drive[]): Pencil {
  const times = (value: number): Matrix => Matrix.eye(A.rows, A.rows, value);
  // Scaling a column by λ to its shortest lag changes no rank, and keeps a long dead time from underflowing.
  const shortest = indices(drives[0].B.columns).map((j) =>
    Math.min(...drives.map(({ lag, B }) => (B.getColumn(j).some((entry) => entry !== 0) ? lag : Infinity))),
  );
  const factors = drives.map(({ lag }) =>
    shortest
      .map((least) => Math.max(0, lag - least))
      .map((late) => polar(modulus(pole) ** -late, -late * argument(pole))),
  );
  const driven = (part: (factor: Complex) => number, of = (B: Matrix): Matrix => B): Matrix =>
    drives.map(({ B }, k) => scaled(of(B), null, factors[k].map(part))).reduce((a, b) => sum(a, b));
  return {
    real: beside([difference(times(pole.real), A), driven(({ real }) => real)]),
    imaginary: beside([times(pole.imaginary), driven(({ imaginary }) => imaginary)]),
    terms: beside([sum(times(modulus(pole)), Matrix.abs(A)), driven(modulus, (B) => Matrix.abs(B))]),
  };
}

/** Each state's part in the rows that take the pencil to zero. All are 0 if there are none. */
function partsInLeftNullSpace({ real, imaginary, terms }: Pencil, isReal: boolean): number[] {
  const doubled = (a: Matrix, b: Matrix): Matrix =>
    (isReal ? a : stack([beside([a, Matrix.mul(b, -1)]), beside([b, a])])).transpose();
  const norms = rowNorms(
    nullSpace(doubled(real, imaginary), doubled(terms, new Matrix(terms.rows, terms.columns))).basis,
  );
  return indices(real.rows).map((i) => Math.hypot(norms[i], norms[real.rows + i] ?? 0));
}

/**
 * The poles that are left once those that B plainly moves are set aside, which takes n² each and not n³. Right beside a
 * pole that stands alone, the response is that mode's, and B's is compared with that of a drive in no special direction.
 */
function doubtfulOf(poles: Complex[], all: Complex[], A: Matrix, B: Matrix): Complex[] {
  const any = Matrix.rowVector(indices(A.rows).map(scatter()));
  const drives = stack([any, B.transpose()]);
  const resolvent = new Resolvent(
    A.transpose(),
    scaled(
      drives,
      rowNorms(drives).map((norm) => 1 / (norm || 1)),
    ),
  );
  return poles.filter((pole) => {
    if (all.filter((other) => modulus(minus(pole, other)) < APART).length > 1) return true;
    const rows = resolvent.at(plus(pole, complex(BESIDE)));
    const [ofAny, ...ofDrives] = indices(drives.rows).map((j) =>
      Math.hypot(...rows.flatMap(({ real, imaginary }) => [real[j], imaginary[j]])),
    );
    return !(Math.max(...ofDrives) > PLAINLY * ofAny && ofAny * BESIDE > PLAINLY);
  });
}

function worstMode(A: Matrix, drives: Drive[], leastGrowth: number): Mode | null {
  const every = polesOf(A);
  const poles = every
    .filter((pole) => modulus(pole) > leastGrowth && pole.imaginary >= 0)
    .filter((pole, i, all) => all.findIndex((other) => modulus(minus(pole, other)) === 0) === i)
    .sort((a, b) => modulus(b) - modulus(a));
  if (poles.length === 0) return null;
  const B = drives.map((drive) => drive.B).reduce((a, b) => sum(a, b));
  const { stateUnit, inputUnit } = inSteadyUnits({ A, B, C: Matrix.eye(A.rows) });
  const perState = reciprocals(stateUnit);
  const inUnits = drives.map(({ lag, B }) => ({ lag, B: scaled(B, perState, inputUnit) }));
  const dynamics = scaled(A, perState, stateUnit);
  for (const pole of drives.length > 1 ? poles : doubtfulOf(poles, every, dynamics, inUnits[0].B)) {
    const parts = partsInLeftNullSpace(pencilAt(pole, dynamics, inUnits), pole.imaginary === 0);
    const largest = Math.max(...parts);
    if (largest > 0)
      return { growth: modulus(pole), states: indices(A.rows).filter((i) => parts[i] >= PROMINENT * largest) };
  }
  return null;
}

/** The fastest of the modes that grow by more than `leastGrowth` and that no input moves. */
export function worstUnmovedMode({ A, B, taps }: Plant, leastGrowth: number): Mode | null {
  const late = taps
    .filter(({ signal }) => signal === "input")
    .map(({ lag, index, state }) => ({ lag, B: new Matrix(B.rows, B.columns).setColumn(index, state) }));
  return worstMode(A, [{ lag: 0, B }, ...late], leastGrowth);
}

/** The same for those that no row of C sees. */
export function worstUnseenMode(A: Matrix, C: Matrix, leastGrowth: number): Mode | null {
  return worstMode(A.transpose(), [{ lag: 0, B: C.transpose() }], leastGrowth);
}
