import { Matrix } from "ml-matrix";
import { gram } from "../numerics/gram.js";
import { solveDamped } from "../numerics/least-squares.js";
import { centred } from "../numerics/signals.js";
import type { DataRecord } from "./record.js";

/** For each of these drives, the share of its variation that the others explain. */
export function likenesses({ stretches, startsAtRest }: DataRecord, chosen: number[]): number[] {
  const sums = new Matrix(chosen.length, chosen.length);
  for (const { drives, length } of stretches) {
    sums.add(
      gram(
        chosen.map((j) => (startsAtRest ? drives[j] : centred(drives[j]))),
        length,
      ),
    );
  }
  const inverse = solveDamped(sums, Matrix.eye(chosen.length));
  return chosen.map((_, n) => 1 - 1 / (inverse.get(n, n) * sums.get(n, n)));
}
