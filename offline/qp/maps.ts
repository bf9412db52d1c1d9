// Products with a causal matrix that is kept in stages, for use offline.
import { Matrix } from "ml-matrix";
import { rowsOf, startsOf, variablesOf, type MapTable } from "../../src/solver/tables.js";
import { toTable } from "../algebra/matrices.js";

export function times(map: MapTable, w: ArrayLike<number>): Float64Array {
  const v = new Float64Array(rowsOf(map));
  let given: number[] = new Array<number>(map.states).fill(0);
  let row = 0;
  let variable = 0;
  for (const { rows, columns, values } of map.stages) {
    while (given.length < columns) given.push(w[variable++]);
    const next: number[] = [];
    for (let i = 0; i < rows; i++) {
      let total = 0;
      for (let j = 0; j < columns; j++) total += values[i * columns + j] * given[j];
      if (i < map.states) next.push(total);
      else v[row++] = total;
    }
    given = next;
  }
  return v;
}

export function transposeTimes(map: MapTable, mu: ArrayLike<number>): Float64Array {
  const w = new Float64Array(variablesOf(map));
  const rowStart = startsOf(map, "rows");
  const variableStart = startsOf(map, "columns");
  let adjoint = new Float64Array(map.states);
  for (let k = map.stages.length - 1; k >= 0; k--) {
    const { rows, columns, values } = map.stages[k];
    const result = new Float64Array(columns);
    for (let i = 0; i < rows; i++) {
      const weight = i < map.states ? adjoint[i] : mu[rowStart[k] + i - map.states];
      for (let j = 0; j < columns; j++) result[j] += weight * values[i * columns + j];
    }
    w.set(result.subarray(map.states), variableStart[k]);
    adjoint = result;
  }
  return w;
}

export function expand(map: MapTable): Matrix {
  const dense = new Matrix(rowsOf(map), variablesOf(map));
  const unit = new Float64Array(dense.columns);
  for (let j = 0; j < dense.columns; j++) {
    unit[j] = 1;
    times(map, unit).forEach((entry, i) => dense.set(i, j, entry));
    unit[j] = 0;
  }
  return dense;
}

export function denseMap(matrix: Matrix): MapTable {
  return { states: 0, stages: [toTable(matrix)] };
}
