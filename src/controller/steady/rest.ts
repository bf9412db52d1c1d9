import { added, type Design, type Recipe, type View } from "./recipe.js";

/** Solves a plant's equations at rest for all but as many of [x; u] as there are inputs. */
export class Rest {
  private readonly variables: number;
  private readonly width: number;
  /** [A − I, B; C, D], then the columns of [disturbances; offsets; 1; state]. */
  private readonly work: Float64Array;
  /** Each equation's size while it is still to be solved, and then 0. */
  private readonly sizes: Float64Array;
  /** The equation that gives each variable, or −1 for a freedom. */
  private readonly equationOf: Int32Array;

  constructor(
    private readonly states: number,
    inputs: number,
    private readonly recipe: Recipe,
  ) {
    this.variables = states + inputs;
    this.width = this.variables + recipe.forcings + states;
    this.work = new Float64Array((states + recipe.hold.length) * this.width);
    this.sizes = new Float64Array(states);
    this.equationOf = new Int32Array(this.variables);
  }

  /** Writes [x; y; u] into the rows of `stage` from `first` on. The tallies are taken as 0. False if it is singular. */
  solve(design: Design, isTally: Uint8Array, stage: View, first: number): boolean {
    const { states, variables, equationOf } = this;
    const outputs = this.recipe.hold.length;
    for (let i = 0; i < states; i++) this.fold(i, design.step, i);
    for (let i = 0; i < outputs; i++) this.fold(states + i, design.sensors, i);
    for (let i = 0; i < states; i++) this.bringToRest(i, isTally[i] === 1);
    equationOf.fill(-1);
    for (let count = 0; count < states; count++) if (!this.eliminate()) return false;
    for (let j = 0; j < variables; j++) this.write(equationOf[j], j, stage, first + (j < states ? j : outputs + j));
    for (let i = 0; i < outputs; i++) this.write(states + i, -1, stage, first + states + i);
    return true;
  }

  private unitOf(variable: number): number {
    return this.recipe.units[variable < this.states ? variable : this.recipe.hold.length + variable];
  }

  private fold(row: number, { values, stride }: View, from: number): void {
    const { work, width } = this;
    const { tapColumns } = this.recipe;
    const direct = width - this.states;
    for (let j = 0; j < width; j++) work[row * width + j] = j < direct ? values[from * stride + j] : 0;
    for (let tap = 0; tap < tapColumns.length; tap++) {
      const at = row * width + tapColumns[tap];
      work[at] = added(work[at], values[from * stride + direct + tap]);
    }
  }

  /** Rest says nothing of a state that nothing changes, so that one stays what it is now. */
  private bringToRest(state: number, isTally: boolean): void {
    const { work, width } = this;
    const row = state * width;
    work[row + state] = added(work[row + state], -1);
    let size = 0;
    for (let j = 0; j < this.variables; j++) size = Math.max(size, Math.abs(work[row + j]) * this.unitOf(j));
    if (isTally || size === 0) {
      work.fill(0, row, row + width);
      work[row + state] = -1;
      work[row + width - this.states + state] = isTally ? 0 : 1;
      size = this.unitOf(state);
    }
    this.sizes[state] = size;
  }

  /** One step of Gauss and Jordan, on the largest entry in the plant's own units. */
  private eliminate(): boolean {
    const { work, width, sizes } = this;
    let best = 0;
    let row = 0;
    let column = 0;
    for (let i = 0; i < this.states; i++) {
      for (let j = 0; j < this.variables && sizes[i] > 0; j++) {
        const merit = (Math.abs(work[i * width + j]) * this.unitOf(j)) / sizes[i];
        if (!(merit > best)) continue;
        best = merit;
        row = i;
        column = j;
      }
    }
    if (best === 0) return false;
    const scale = -1 / work[row * width + column];
    work[row * width + column] = sizes[row] = 0;
    this.equationOf[column] = row;
    for (let j = 0; j < width; j++) work[row * width + j] *= scale;
    for (let at = 0; at < work.length; at += width) {
      const share = work[at + column];
      work[at + column] = 0;
      for (let j = 0; j < width && share !== 0; j++) work[at + j] = added(work[at + j], share * work[row * width + j]);
    }
    return true;
  }

  /** Copies a row of `work` or, where `from` is −1, says that the variable is a freedom. A freedom has its own unit. */
  private write(from: number, variable: number, { values, stride }: View, to: number): void {
    const { work, width, variables } = this;
    let at = to * stride;
    for (let j = 0; j < variables; j++) {
      if (this.equationOf[j] < 0)
        values[at++] = (from < 0 ? Number(j === variable) : work[from * width + j]) * this.unitOf(j);
    }
    at += this.recipe.units.length;
    for (let j = variables; j < width; j++) values[at++] = from < 0 ? 0 : work[from * width + j];
  }
}
