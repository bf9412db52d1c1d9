// A flat list in place of a matrix is a row or a column, and the plant's other sizes say which.
import { InputError } from "../../src/errors.js";
import { isGroup, wasFlat } from "../../src/spelling/tolerate.js";

type Group = Record<string, unknown>;
type Size = "states" | "inputs" | "outputs" | "disturbances";
type Sizes = Partial<Record<Size, number>>;

/** In the order in which each makes more sizes known. */
const SHAPES: [key: string, rows: Size, columns: Size][] = [
  ["A", "states", "states"],
  ["B", "states", "inputs"],
  ["C", "outputs", "states"],
  ["transfer", "outputs", "inputs"],
  ["E", "states", "disturbances"],
  ["D", "outputs", "inputs"],
  ["F", "outputs", "disturbances"],
  ["disturbanceTransfer", "outputs", "disturbances"],
];

/** The plant and the true plant of a model that is not validated yet, with their places. */
export function plantsOf(model: Group): [string, Group][] {
  const plants = { plant: model.plant, "scenario.plant": isGroup(model.scenario) && model.scenario.plant };
  return Object.entries(plants).filter((entry): entry is [string, Group] => isGroup(entry[1]));
}

export function orientFlatLists(model: Group): void {
  const lengthOf = (list: unknown): number | undefined => (Array.isArray(list) && list.length) || undefined;
  const isTransfer = isGroup(model.plant) && model.plant.transfer;
  const sizes: Sizes = isTransfer ? { inputs: lengthOf(model.inputs), outputs: lengthOf(model.outputs) } : {};
  for (const [place, plant] of plantsOf(model)) {
    if (plant.A) sizes.states = undefined;
    for (const [key, rows, columns] of SHAPES) {
      if (key === "D") sizes.outputs ??= sizes.states;
      const written = plant[key];
      if (!Array.isArray(written) || !Array.isArray(written[0])) continue;
      const isZero = written.length === 1 && written[0].length === 1 && written[0][0] === 0;
      const matrix = wasFlat(written)
        ? oriented(`${place}.${key}`, written[0], sizes[rows], sizes[columns], key)
        : written;
      // A lone 0 is zeros of any size. Where it would be the only sign of a disturbance, there is none.
      if (isZero && "DEF".includes(key)) {
        const [height, width] = [
          sizes[rows] ?? 1,
          sizes[columns] ?? lengthOf(model.disturbances) ?? Number(!wasFlat(written)),
        ];
        plant[key] = width > 0 ? Array.from({ length: height }, () => new Array<number>(width).fill(0)) : undefined;
        continue;
      }
      plant[key] = matrix;
      sizes[rows] ??= matrix.length;
      sizes[columns] ??= (matrix[0] as unknown[]).length;
    }
    if (lengthOf(plant.offset) === 1 && (plant.offset as unknown[])[0] === 0) {
      plant.offset = new Array<number>(sizes.states ?? 1).fill(0);
    }
  }
}

function oriented(
  place: string,
  list: unknown[],
  rows: number | undefined,
  columns: number | undefined,
  key: string,
): unknown[][] {
  const [count, column] = [list.length, list.map((entry) => [entry])];
  const side = key === "A" ? Math.sqrt(count) : (rows ?? (columns && count / columns));
  if (count === 1 || rows === 1) return [list];
  if (rows === count || columns === 1) return column;
  if (side === undefined) {
    throw new InputError(
      `${place} is a flat list, which can be read in two ways: write [[a, b]] for one output and several inputs, or ` +
        "[[a], [b]] for several outputs and one input",
    );
  }
  if (side > 1 && Number.isInteger(side) && count % side === 0) {
    throw new InputError(
      `${place} is a flat list of ${count} values, which can be read in two ways, row by row or column by column: ` +
        `write it as ${side} rows, such as [[1, 2], [3, 4]] or [1 2; 3 4]`,
    );
  }
  // It fits neither way, and is refused by its size.
  return rows === undefined ? [list] : column;
}
