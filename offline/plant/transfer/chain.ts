// A block of states: sections in a row, each feeding the one before it. The first state is the block's output, and every
// state is in that output's unit.
import { LuDecomposition, Matrix } from "ml-matrix";
import { isSame, type Clock, type Section } from "./sections.js";
import { without } from "./terms.js";

/** gain · Π zeros / Π poles. */
export interface Fraction {
  gain: number;
  zeros: Section[];
  poles: Section[];
}

export class Chain {
  readonly sections: Section[];
  readonly A: Matrix;
  /** With this column of B, the block is 1 / Π sections. */
  private readonly entry: Matrix;

  constructor(sections: Section[], { time, period }: Clock) {
    // With the slow sections at the far end, no state is the small difference of large ones.
    this.sections = [...sections].sort((a, b) => b.rate - a.rate);
    const perSample = time === "discrete" ? 1 : 1 / period;
    const links = this.sections.flatMap(({ polynomial, rate }) => polynomial.slice(1).map(() => rate || perSample));
    this.A = new Matrix(links.length, links.length);
    let first = 0;
    for (const { centre, polynomial } of this.sections) {
      const last = first + polynomial.length - 2;
      for (let i = first; i <= last; i++) {
        this.A.set(i, i, centre);
        if (i + 1 < links.length) this.A.set(i, i + 1, links[i]);
      }
      for (let i = first; i <= last; i++) {
        this.A.set(last, i, this.A.get(last, i) - polynomial[last - i + 1] / links[i] ** (last - i));
      }
      first = last + 1;
    }
    const gain = links.slice(0, -1).reduce((product, link) => product / link, 1);
    this.entry = Matrix.columnVector(links.map((_, i) => (i === links.length - 1 ? gain : 0)));
  }

  /**
   * The column of B with which this block gives those partial fractions of `fraction` whose poles it has. With
   * h = fraction · Π sections, that is h(A) times the entry.
   */
  columnFor({ gain, zeros, poles }: Fraction): number[] {
    let column = Matrix.mul(this.entry, gain);
    for (const section of [...zeros, ...without(this.sections, poles, isSame)]) column = this.times(section, column);
    for (const section of without(poles, this.sections, isSame)) {
      column = solved(this.times(section, Matrix.eye(this.A.rows)), column);
    }
    return column.to1DArray();
  }

  /** The block's transfer function at a real point. */
  valueAt(x: number, column: number[]): number {
    return solved(Matrix.eye(this.A.rows).mul(x).sub(this.A), Matrix.columnVector(column)).get(0, 0);
  }

  private times({ centre, polynomial }: Section, columns: Matrix): Matrix {
    const shifted = Matrix.eye(this.A.rows).mul(-centre).add(this.A);
    const step = (sum: Matrix, coefficient: number): Matrix => shifted.mmul(sum).add(Matrix.mul(columns, coefficient));
    return polynomial.slice(1).reduce(step, columns);
  }
}

/** Not finite where there is no solution. */
function solved(matrix: Matrix, column: Matrix): Matrix {
  const factors = new LuDecomposition(matrix);
  return factors.isSingular() ? Matrix.mul(column, NaN) : factors.solve(column);
}
