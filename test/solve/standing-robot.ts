import { Matrix } from "ml-matrix";
import { Random } from "../../src/random.js";
import { randomMatrix, randomVector } from "../support/random-problems.js";

const [STAGES, STATES, FEET, FRICTION] = [6, 12, 4, 0.5];
const STAGE = STATES + 3 * FEET;

/**
 * Six double integrators, pushed by four feet within friction pyramids, with states and forces as variables. Only the
 * states have a cost, and a lifted foot's pyramid is a single point that six rows meet in.
 */
export function standingRobot(seed) {
  const random = new Random(seed);
  const size = STAGES * STAGE;
  const qp = { P: Matrix.zeros(size, size).to2DArray(), q: Array(size).fill(0), A: [], l: [], u: [] };
  const addRow = (entries, lower, upper) => {
    const row = Array(size).fill(0);
    for (const [place, value] of entries) row[place] = value;
    qp.A.push(row);
    qp.l.push(lower);
    qp.u.push(upper);
  };
  const [push, start] = [randomMatrix(random, 6, 3 * FEET).mul(0.05), randomVector(random, STATES)];
  for (let k = 0; k < STAGES; k++) {
    const [x, force] = [k * STAGE, k * STAGE + STATES];
    for (let i = 0; i < STATES; i++) {
      qp.P[x + i][x + i] = [10, 0.2, 0][i % 3];
      const carried = k === 0 ? [] : [[x - STAGE + i, 1], ...(i < 6 ? [[x - STAGE + i + 6, 0.02]] : [])];
      const pushed = i < 6 ? [] : push.getRow(i - 6).map((value, j) => [force + j, value]);
      const constant = k === 0 ? start[i] : 0;
      addRow([[x + i, -1], ...carried, ...pushed], constant, constant);
    }
    for (let foot = 0; foot < FEET; foot++) {
      const normal = force + 3 * foot + 2;
      addRow([[normal, 1]], 0, (foot + (k >> 1)) % 2 ? 30 : 0);
      for (const side of [1, 2])
        for (const sign of [1, -1])
          addRow(
            [
              [normal - side, sign],
              [normal, -FRICTION],
            ],
            null,
            0,
          );
    }
  }
  return qp;
}
