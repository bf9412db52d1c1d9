// The time-varying Kalman filter as a textbook has it, on the full covariance. Dead times are plain lists of past inputs.
import { inverse, Matrix } from "ml-matrix";
import { minus, plus, times } from "../support/naive-mpc.js";

/** Where the offsets enter, and how much noise they have, are choices and not results, so `design` passes them on. */
export function textbookFilter({ plant }, noise, design, guess, firstInput) {
  const states = plant.A.length;
  const size = design.gain.length;
  const A = Matrix.eye(size).setSubMatrix(
    plant.A.map((row, i) => [...row, ...design.offsetOnState[i]]),
    0,
    0,
  );
  const C = new Matrix(plant.C.map((row, i) => [...row, ...design.offsetOnOutput[i]]));
  const root = new Matrix(design.doubt.processRoot);
  const Q = root.mmul(root.transpose()).setSubMatrix(noise.processNoise, 0, 0);
  const R = new Matrix(noise.measurementNoise);
  const all = plant.C.map((_, i) => i);
  const gainOf = (P, rows) => {
    const seen = C.subMatrixRow(rows);
    return P.mmul(seen.transpose()).mmul(inverse(seen.mmul(P).mmul(seen.transpose()).add(R.selection(rows, rows))));
  };
  const corrected = (P, rows) => {
    const gain = gainOf(P, rows);
    const kept = Matrix.eye(size).sub(gain.mmul(C.subMatrixRow(rows)));
    return kept
      .mmul(P)
      .mmul(kept.transpose())
      .add(gain.mmul(R.selection(rows, rows)).mmul(gain.transpose()));
  };
  const predicted = (P) => A.mmul(P).mmul(A.transpose()).add(Q);

  let P = Q.clone();
  for (let change = Infinity; change > 1e-15 * P.norm();) {
    const next = predicted(corrected(P, all));
    [change, P] = [Matrix.sub(next, P).norm(), next];
  }
  let estimate = [...guess, ...Array(size - states).fill(0)];
  const inputs = [];
  const inputAgo = (lag) => inputs.at(-lag) ?? firstInput;
  const tapped = (part) =>
    (plant.taps ?? []).map((tap) => tap[part].map((entry) => entry * inputAgo(tap.lag)[tap.index]));

  return {
    correct(readings) {
      const rows = all.filter((i) => Number.isFinite(readings[i]));
      if (rows.length > 0) {
        const fed = plant.D ? [times(plant.D, inputAgo(1))] : [];
        const expected = plus(times(C.to2DArray(), estimate), plant.outputOffset, ...fed, ...tapped("output"));
        const surprises = minus(readings, expected).filter((_, i) => rows.includes(i));
        estimate = plus(estimate, times(gainOf(P, rows).to2DArray(), surprises));
        P = corrected(P, rows);
      }
      return estimate.slice(0, states);
    },
    predict(input) {
      const driven = plus(times(plant.B, input), plant.drift, ...tapped("state"));
      estimate = times(A.to2DArray(), estimate).map((entry, i) => entry + (driven[i] ?? 0));
      P = predicted(P);
      inputs.push(input);
    },
  };
}
