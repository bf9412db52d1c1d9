import type { Entries } from "../entries.js";
import { integers, type Integers } from "../machine.js";
import type { i32 } from "../numbers.js";
import { grid, Grid } from "./grid.js";

/** The numbers that a script leaves out. */
export class Coefficients {
  /** One matrix of `stepRows` for each of the first `plantCount` stages. The last holds for the rest. */
  readonly steps: Grid;
  readonly stepRows: i32;
  plantCount: i32 = 1;
  readonly sensors: Grid;
  /** False while no weight and no limit needs the sensor matrix's results. */
  usesSensors: boolean = true;
  /** Each weight is SᵀS, where S is `rank` rows of `roots` from `top` on. Each starts as the identity. */
  readonly roots: Grid;
  readonly size: Integers;
  readonly top: Integers;
  readonly rank: Integers;

  constructor(entries: Entries) {
    const weights = entries.integer("weightCount");
    const size = entries.integers("weightSize");
    const top = entries.integers("weightTop");
    const roots = grid(entries.integer("rootRows"), entries.integer("rootColumns"));
    const rank = integers(weights);
    for (let weight = 0; weight < weights; weight++) {
      rank[weight] = size[weight];
      for (let i = 0; i < size[weight]; i++) roots.set(top[weight] + i, i, 1);
    }
    const stepRows = entries.integer("stepRows");
    this.steps = new Grid(
      stepRows * entries.integer("mostPlants"),
      entries.integer("stepColumns"),
      entries.reals("steps"),
    );
    this.stepRows = stepRows;
    this.sensors = new Grid(entries.integer("sensorRows"), entries.integer("sensorColumns"), entries.reals("sensors"));
    this.roots = roots;
    this.size = size;
    this.top = top;
    this.rank = rank;
  }

  /** The first row of a stage's step matrix. */
  stepTop(stage: i32): i32 {
    return (stage < this.plantCount ? stage : this.plantCount - 1) * this.stepRows;
  }
}
