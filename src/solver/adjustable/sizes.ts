import { LAST_OUTPUT, LAST_STATE, OUTPUT, STATE } from "../kernel/factoring/codes.js";
import type { AdjustableTables, KindTables } from "./tables.js";

export interface LiveSizes extends Record<
  | "stages"
  | "states"
  | "stepResults"
  | "sensorResults"
  | "zero"
  | "mostResiduals"
  | "mostRows"
  | "mostAnswers"
  | "stepRows"
  | "stepColumns"
  | "mostPlants"
  | "sensorRows"
  | "sensorColumns"
  | "weightCount"
  | "rootRows"
  | "rootColumns"
  | "channelCount"
  | "residualRoom"
  | "residualEntries"
  | "parameterStride",
  number
> {
  limitsOutputs: boolean;
}

function largest(values: number[]): number {
  return values.reduce((most, value) => Math.max(most, value), 0);
}

function total(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** A kind's counts, and the first kinds whose parts are the same as its own. */
export function kindCounts(kind: KindTables, kinds: KindTables[]): Record<string, number> {
  const firstAlike = (parts: (keyof KindTables)[]): number =>
    kinds.findIndex((other) => parts.every((part) => String(other[part]) === String(kind[part])));
  const dynamics: (keyof KindTables)[] = ["ofStep", "ofSensors", "next"];
  return {
    variables: kind.variables,
    dynamicsKind: firstAlike(dynamics),
    limitedKind: firstAlike([...dynamics, "row", "rowSignal", "rowShare", "answer"]),
    answerCount: kind.answer.length,
    termCount: kind.termWeight.length,
    priceCount: kind.price.length,
    entryCount: kind.row.length,
  };
}

/** Where each weight's root starts, and where the last ends. A weight at the horizon's end shares its namesake's. */
export function rootStarts({ weightSize }: AdjustableTables): { weightTop: number[]; rootRows: number } {
  const namesakes: Record<number, number> = { [LAST_STATE]: STATE, [LAST_OUTPUT]: OUTPUT };
  const weightTop: number[] = [];
  let rootRows = 0;
  weightSize.forEach((size, weight) => {
    weightTop.push(weight in namesakes ? weightTop[namesakes[weight]] : rootRows);
    if (!(weight in namesakes)) rootRows += size;
  });
  return { weightTop, rootRows };
}

/** What follows from the tables, for the kernel and for generated C alike. */
export function liveSizes(tables: AdjustableTables): LiveSizes {
  const { inputs, parameters, start, kinds, step, sensors, weightSize, adjustment } = tables;
  const stepResults = inputs + start.length + parameters;
  const sensorResults = stepResults + step.length;
  const zero = sensorResults + sensors.length;
  return {
    ...{ stages: tables.kindOf.length, states: start.length, stepResults, sensorResults, zero },
    mostResiduals: largest(kinds.map(({ plus }) => plus.length)),
    residualRoom: total(tables.kindOf.map((kind) => kinds[kind].plus.length)),
    // A root is a triangle with its columns in another order.
    residualEntries: total(
      kinds.flatMap(({ termWeight }) =>
        termWeight.map((weight) => (weightSize[weight] * (weightSize[weight] + 1)) / 2),
      ),
    ),
    parameterStride: tables.parameterEntries.length > parameters ? parameters : 0,
    mostRows: largest(kinds.map(({ rowCount }) => rowCount)),
    mostAnswers: largest(kinds.map(({ answer }) => answer.length)),
    stepRows: step.length,
    stepColumns: step[0].length,
    mostPlants: adjustment?.sampler ? adjustment.horizon : 1,
    sensorRows: sensors.length,
    sensorColumns: sensors[0]?.length ?? 0,
    weightCount: weightSize.length,
    rootRows: rootStarts(tables).rootRows,
    rootColumns: largest(weightSize),
    channelCount: largest(tables.channel) + 1,
    limitsOutputs: kinds.some(({ rowSignal }) => rowSignal.some((signal) => signal >= sensorResults && signal < zero)),
  };
}
