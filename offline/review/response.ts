// The closed loop's frequency response. Angles are in radians a sample.
import { Matrix } from "ml-matrix";
import { argument, complex, modulus, polar, type Complex } from "../algebra/complex.js";
import { indices, product, reciprocals, scaled } from "../algebra/matrices.js";
import { addMultiple, Resolvent, solveRows, zeroRow } from "../algebra/resolvent.js";
import { ON_CIRCLE } from "../design/poles.js";
import { inSteadyUnits } from "../design/steady-units.js";
import type { Loop } from "./loop.js";

const POINTS_A_DECADE = 24;
const LEAST_EVEN_POINTS = 64;
/** A dead time turns the phase by a sixth of a half-turn between even points. */
const POINTS_A_LAG = 6;
/** The lowest angle is this share of the slowest pole's rate, where the response is the steady one. */
const BELOW_SLOWEST = 1e-3;
const LOWEST = 1e-7;
/** Points about a resonance, in units of its half-width. */
const ABOUT_A_POLE = [0, 0.3, 0.6, 1, 1.6, 2.5, 4, 7, 12, 25].flatMap((step) => (step > 0 ? [-step, step] : 0));

export interface Point {
  angle: number;
  /** For each input, the command that comes back for a signal added to it on its way to the plant. */
  returned: Complex[];
  /** For each input, its gain from each sensor's noise. */
  noise: number[][];
}

export function responseOf({ A, C, feeds }: Loop): (angle: number) => Point {
  const inputs = C.rows;
  const sensors = feeds.filter(({ source }) => source === "noise").length;
  // Reflections mix the states, which must be of like sizes for that.
  const drives = feeds.flatMap(({ source, state }) => (state && source !== "noise" ? [state] : []));
  const B = drives.length > 0 ? new Matrix(drives).transpose() : new Matrix(A.rows, 0);
  const { stateUnit } = inSteadyUnits({ A, B, C });
  const resolvent = new Resolvent(scaled(A, reciprocals(stateUnit), stateUnit), scaled(C, null, stateUnit));
  const into = scaled(resolvent.Q.transpose(), null, reciprocals(stateUnit));
  const turned = feeds.map(({ state, command, ...feed }) => ({
    ...feed,
    state: state && product(into, Matrix.columnVector(state)).to1DArray(),
    command,
  }));

  return (angle) => {
    const ofStates = resolvent.at(polar(1, angle));
    // (I − memory − plant)·command = plant·(added signal) + noise.
    const rows = indices(inputs).map(() => zeroRow(2 * inputs + sensors));
    rows.forEach(({ real }, i) => (real[i] = 1));
    const effect = zeroRow(inputs);
    for (const { source, index, lag, state, command } of turned) {
      for (let i = 0; i < inputs; i++) [effect.real[i], effect.imaginary[i]] = [command?.[i] ?? 0, 0];
      state?.forEach((share, k) => addMultiple(effect, share, 0, ofStates[k]));
      const [cos, sin] = [Math.cos(lag * angle), Math.sin(lag * angle)];
      const add = (column: number, sign: number): void =>
        rows.forEach(({ real, imaginary }, i) => {
          real[column] += sign * (cos * effect.real[i] + sin * effect.imaginary[i]);
          imaginary[column] += sign * (cos * effect.imaginary[i] - sin * effect.real[i]);
        });
      if (source !== "noise") add(index, -1);
      if (source !== "memory") add((source === "plant" ? 1 : 2) * inputs + index, 1);
    }
    const solved = solveRows(rows);
    return {
      angle,
      returned: solved.map(({ real, imaginary }, i) => complex(real[i], imaginary[i])),
      noise: solved.map(({ real, imaginary }) =>
        indices(sensors).map((j) => Math.hypot(real[inputs + j], imaginary[inputs + j])),
      ),
    };
  };
}

/** Angles up to π, close enough that the response of a loop with these poles is nearly straight between them. */
export function anglesFor({ feeds }: Loop, poles: Complex[]): number[] {
  const decaying = poles.filter((pole) => modulus(pole) > 0 && modulus(pole) < 1 - ON_CIRCLE * ON_CIRCLE);
  const rateOf = (pole: Complex): number => -Math.log(modulus(pole));
  const lowest = Math.max(LOWEST, BELOW_SLOWEST * Math.min(0.1, ...decaying.map(rateOf)));
  const count = Math.ceil(POINTS_A_DECADE * Math.log10(Math.PI / lowest));
  const even = feeds.reduce((most, { lag }) => Math.max(most, POINTS_A_LAG * lag), LEAST_EVEN_POINTS);
  const resonances = decaying.filter((pole) => argument(pole) > 3 * rateOf(pole));
  const angles = [
    ...indices(count).map((k) => lowest * (Math.PI / lowest) ** (k / count)),
    ...indices(even).map((k) => (Math.PI * k) / even),
    ...resonances.flatMap((pole) => ABOUT_A_POLE.map((step) => argument(pole) + step * rateOf(pole))),
  ];
  return [...new Set(angles.filter((angle) => angle >= lowest && angle < Math.PI).sort((a, b) => a - b)), Math.PI];
}
