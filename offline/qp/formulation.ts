// Each sample's QP, from its parts: the timetable, the signals of a stage, the cost terms and the limit rows.
import { Matrix } from "ml-matrix";
import type { ParameterLayout } from "../../src/controller/compiled.js";
import { indices, rowsAt, stack } from "../algebra/matrices.js";
import type { OffsetModel, Plant } from "../design/plant.js";
import type { Model } from "../model/model.js";
import { stageCosts } from "./cost-terms.js";
import { limitRows } from "./limit-rows.js";
import { parameterLayout, pastEntry, StageParameters } from "./parameters.js";
import { carriedLength, signalsAt, type Setting } from "./signals.js";
import type { Stage, StagedProblem } from "./stages.js";
import { terminalWeight } from "./terminal.js";
import { Timetable } from "./timetable.js";

export interface Formulation extends Setting {
  model: Model;
  terminal: Matrix | null;
  layout: ParameterLayout;
}

export function formulate(model: Model, plant: Plant, offsets: OffsetModel): Formulation {
  const timetable = new Timetable(model);
  const terminal = terminalWeight(model, plant, timetable);
  const layout = parameterLayout(model, timetable, terminal, offsets.onState.columns);
  const parameters = new StageParameters(model.description, timetable, layout);
  return { model, plant, offsets, timetable, terminal, layout, parameters };
}

/** z starts as the head of θ, followed by the inputs from before the step that each lane's first stage deals with. */
function startOf({ layout, timetable: { lanes, depth, shifts } }: Formulation): Matrix {
  const register = indices(depth).flatMap((i) => lanes.map((j) => pastEntry(layout, "input", j, shifts[j] + i + 1)));
  const entries = [...indices(layout.references), ...register];
  const start = new Matrix(entries.length, layout.size);
  entries.forEach((entry, i) => entry !== null && start.set(i, entry, 1));
  return start;
}

export function stagedProblem(formulation: Formulation): StagedProblem {
  const { model, plant, timetable, terminal, layout, parameters } = formulation;
  const inputs = plant.B.columns;
  const costAt = stageCosts(model, timetable, terminal);
  const limitsAt = limitRows(model.description, plant, timetable);
  const alike = new Map<string, Omit<Stage, "labels">>();
  const stages = indices(timetable.stages).map((stage): Stage => {
    const limits = limitsAt(stage);
    const planned = timetable.plannedAt(stage);
    const kind = `${timetable.kindOf(stage)} ${limits.map(({ label }) => label.channel)}`;
    let matrices = alike.get(kind);
    if (!matrices) {
      const signals = signalsAt(stage, formulation);
      const { variables, next, width, input } = signals;
      const rows = limits.map(({ row }) => row(signals));
      matrices = {
        variables,
        next,
        ...costAt(stage, signals),
        rows: stack(rows, width),
        answer: rowsAt(input, planned),
      };
      alike.set(kind, matrices);
    }
    return {
      ...matrices,
      parameters: parameters.entriesAt(stage),
      labels: limits.map(({ label }) => label),
      answerAt: planned.map((j) => (stage - timetable.shifts[j]) * inputs + j),
    };
  });
  const sizes = { states: carriedLength(formulation), parameters: layout.size, headLength: inputs };
  return { ...sizes, start: startOf(formulation), stages, slide: timetable.lanes.length };
}
