// From stages and their policies to the sparse tables that the kernel sweeps.
import type { Matrix } from "ml-matrix";
import type { GainTables, StagedTables } from "../../src/solver/staged/tables.js";
import { block, indices, stack } from "../algebra/matrices.js";
import type { Policy } from "./riccati.js";
import type { Stage, StagedProblem } from "./stages.js";

function startsOf(lengths: number[]): number[] {
  const starts = [0];
  for (const length of lengths) starts.push(starts[starts.length - 1] + length);
  return starts;
}

/** In the order of the kernel's sections. */
function sectionsOf({ variables, next, rows, answer, cost, priced }: Stage, states: number): Matrix[] {
  const pull = priced ? stack([cost, priced.amount]) : cost;
  const residuals = priced ? stack([cost, priced.price]) : cost;
  return [next, rows, answer, residuals, block(pull, 0, pull.rows, 0, states + variables)];
}

type Patterns = Pick<StagedTables, "kind" | "sectionStart" | "entryStart" | "column" | "values">;

function patternsOf({ states, stages }: StagedProblem, parameters: number): Patterns {
  const patterns: Patterns = { kind: [], sectionStart: [0], entryStart: [0], column: [], values: [] };
  const add = (section: Matrix, variables: number): void => {
    for (let i = 0; i < section.rows; i++) {
      for (let j = 0; j < section.columns; j++) {
        if (section.get(i, j) === 0) continue;
        const beyond = j - states - variables;
        patterns.column.push(j < states ? j : beyond < 0 ? beyond : beyond - variables - parameters);
        patterns.values.push(section.get(i, j));
      }
      patterns.entryStart.push(patterns.values.length);
    }
    patterns.sectionStart.push(patterns.entryStart.length - 1);
  };
  const kinds = new Map<Matrix, number>();
  for (const stage of stages) {
    if (!kinds.has(stage.rows)) {
      kinds.set(stage.rows, kinds.size);
      for (const section of sectionsOf(stage, states)) add(section, stage.variables);
    }
    patterns.kind.push(kinds.get(stage.rows) ?? 0);
  }
  return patterns;
}

/** The part of the shift register that is from before the plan does not depend on w, so it needs no gain. */
export function gainsOf({ states, stages, slide = 0 }: StagedProblem, policies: Policy[]): GainTables {
  const gains: GainTables = { start: [], width: [], values: [] };
  policies.forEach(({ K, T }, k) => {
    const variables = indices(stages[k].variables);
    let used = Math.min(states, stages[k].next.rows + (k - 1) * slide);
    while (used > 0 && variables.every((i) => K.get(i, used - 1) === 0)) used--;
    gains.start.push(gains.values.length);
    gains.width.push(variables.length + used);
    for (const i of variables) {
      // Adding zero turns −0 into 0, as JSON will.
      for (const j of variables) gains.values.push(T.get(i, j) + 0);
      for (let j = 0; j < used; j++) gains.values.push(K.get(i, j) + 0);
    }
  });
  return gains;
}

/** Stages that share their `rows` must share their other matrices too. */
export function stagedTablesOf(problem: StagedProblem, policies: Policy[], unit: number[]): StagedTables {
  const { states, stages, start, slide = 0 } = problem;
  const entriesOf = ({ parameters }: Stage): number[] => parameters ?? indices(problem.parameters);
  const parameters = entriesOf(stages[0]).length;
  const answerStart = startsOf(stages.map(({ answer }) => answer.rows));
  return {
    ...{ states, computed: stages[0].next.rows, slide, parameters },
    ...patternsOf(problem, parameters),
    variableStart: startsOf(stages.map(({ variables }) => variables)),
    rowStart: startsOf(stages.map(({ rows }) => rows.rows)),
    rowScale: unit.map((size) => 1 / size),
    answerAt: stages.flatMap(
      ({ answer, answerAt }, k) => answerAt ?? indices(answer.rows).map((i) => answerStart[k] + i),
    ),
    sources: [...indices(states).map((i) => start.getRow(i).indexOf(1)), ...stages.flatMap(entriesOf)],
    residuals: stages.reduce((count, { cost, priced }) => count + cost.rows + (priced?.price.rows ?? 0), 0),
    gains: gainsOf(problem, policies),
  };
}
