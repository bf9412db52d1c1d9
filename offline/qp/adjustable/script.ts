// The formulation's stages, written on symbols for x⁺ and y, as the lists of signals that the kernel reads.
import { Matrix } from "ml-matrix";
import type { AdjustableTables, KindTables } from "../../../src/solver/adjustable/tables.js";
import * as codes from "../../../src/solver/kernel/factoring/codes.js";
import { indices, rowsAt } from "../../algebra/matrices.js";
import type { Row } from "../condense.js";
import { costTermsAt, type CostTerm } from "../cost-terms.js";
import { stagedProblem, type Formulation } from "../formulation.js";
import { limitRows, type LimitRow } from "../limit-rows.js";
import { carriedLength, signalsAt } from "../signals.js";

const WEIGHTS = {
  state: codes.STATE,
  output: codes.OUTPUT,
  input: codes.INPUT,
  move: codes.MOVE,
  terminal: codes.TERMINAL,
};
const AT_THE_END = { state: codes.LAST_STATE, output: codes.LAST_OUTPUT };

type Script = Pick<AdjustableTables, "inputs" | "parameters" | "start" | "parameterEntries" | "kindOf" | "kinds">;

function termsOf(
  formulation: Formulation,
  termsWith: (terminal: Matrix | null) => CostTerm[],
  terminalSize: number,
): [number, Matrix][] {
  const withTerminal = termsWith(new Matrix(terminalSize, terminalSize));
  const replaced = termsWith(null).filter(({ weight }) => !withTerminal.some((term) => term.weight === weight));
  const tied = formulation.layout.prices ? withTerminal.filter(({ weight }) => weight === "input") : [];
  return [
    ...withTerminal.map(({ weight, error }): [number, Matrix] => [WEIGHTS[weight], error]),
    ...replaced.map(({ weight, error }): [number, Matrix] => [AT_THE_END[weight as keyof typeof AT_THE_END], error]),
    ...tied.map(({ error }): [number, Matrix] => [codes.TIE_BREAK, error]),
  ];
}

function kindAt(stage: number, formulation: Formulation, limits: LimitRow[], terminalSize: number): KindTables {
  const { timetable, plant } = formulation;
  const signals = signalsAt(stage, formulation, true);
  const { variables, width, input, price, next } = signals;
  const [inputs, states] = [plant.B.columns, carriedLength(formulation)];
  // The formulation's columns are [z; u; the rest], and the kernel's signals are [room for u; z; the rest; 0].
  const signalOf = (column: number): number =>
    column < states ? inputs + column : column < states + variables ? column - states : column + inputs - variables;
  const picked = (a: Matrix, sign = 1): number[] =>
    a.to2DArray().map((row) => signalOf(row.includes(sign) ? row.indexOf(sign) : width));

  const terms = termsOf(formulation, (terminal) => costTermsAt(stage, signals, timetable, terminal), terminalSize);
  const bought = indices(price.rows).filter((i) => price.getRow(i).some(Boolean));
  const rows = limits.map(({ row }) =>
    row(signals)
      .getRow(0)
      .flatMap((share, column) => (share ? [{ share, column }] : [])),
  );
  const shifted = indices(states)
    .slice(next.rows)
    .map((i) => signalOf(i - timetable.lanes.length));
  return {
    variables,
    ofStep: picked(signals.ofState),
    ofSensors: picked(signals.ofOutput),
    next: [...picked(next), ...shifted],
    answer: picked(rowsAt(input, timetable.plannedAt(stage))),
    termWeight: terms.map(([weight]) => weight),
    plus: terms.flatMap(([, error]) => picked(error)),
    minus: terms.flatMap(([, error]) => picked(error, -1)),
    amount: picked(rowsAt(input, bought)),
    price: picked(rowsAt(price, bought)),
    rowCount: rows.length,
    row: rows.flatMap((entries, i) => entries.map(() => i)),
    rowSignal: rows.flat().map(({ column }) => signalOf(column)),
    rowShare: rows.flat().map(({ share }) => share),
  };
}

/** Its rows are all that any plant might move. `terminalSize` is that of the terminal weight, should there be one. */
export function scriptOf(formulation: Formulation, terminalSize: number): { script: Script; rows: Row[] } {
  const { model, plant, timetable, parameters } = formulation;
  const limitsAt = limitRows(model.description, plant, timetable);
  const places = new Map<string, number>();
  const kinds: KindTables[] = [];
  const rows: Row[] = [];
  const kindOf = indices(timetable.stages).map((stage) => {
    const limits = limitsAt(stage);
    const name = `${timetable.kindOf(stage)} ${limits.map(({ label }) => label.channel)}`;
    if (!places.has(name)) places.set(name, kinds.push(kindAt(stage, formulation, limits, terminalSize)) - 1);
    rows.push(...limits.map(({ label }) => ({ ...label, stage })));
    return places.get(name)!;
  });
  const read = kindOf.map((_, stage) => parameters.entriesAt(stage));
  const script = {
    ...{ inputs: plant.B.columns, parameters: parameters.length, kindOf, kinds },
    start: stagedProblem(formulation)
      .start.to2DArray()
      .map((row) => row.indexOf(1)),
    parameterEntries: read.every((entries) => String(entries) === String(read[0])) ? read[0] : read.flat(),
  };
  return { script, rows };
}
