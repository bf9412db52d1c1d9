// A design's flight and margins, from the data that its file would hold.
import { compile } from "../../offline/compile.js";
import { isUnstable } from "../../offline/design/poles.js";
import { draftController } from "../../offline/draft.js";
import type { Model } from "../../offline/model/model.js";
import { parseModel } from "../../offline/model/parse.js";
import { closed, loopOf } from "../../offline/review/loop.js";
import { reviewLinearLoop } from "../../offline/review/margins.js";
import { seal, type CompiledController } from "../../src/controller/compiled.js";
import { Controller } from "../../src/controller/controller.js";
import { Simulation } from "../../src/plant/simulate.js";
import { cellsOf, panelsOf, steeringOf, weighsByWeights, type Panel } from "../panels.js";
import { Stretches } from "../report/stretches.js";
import { Thinned } from "../report/thinned.js";
import { Judge, windowsOf } from "./figures.js";
import type { Flight, FlownPanel, Stability } from "./messages.js";

/** A longer flight is thinned for drawing. Its figures count every sample. */
const MOST_POINTS = 3000;

function fly(model: Model, compiled: CompiledController): Flight {
  const { description } = model;
  const { sampleTime } = description;
  const simulation = new Simulation(new Controller(compiled));
  const { scenario } = simulation;
  const windows = windowsOf(description, scenario);
  const records = panelsOf(description).map((panel) => ({
    panel,
    steering: steeringOf(panel, compiled, weighsByWeights(model)),
    points: new Thinned(4, MOST_POINTS),
    judge: new Judge(windows, sampleTime, panel.kind === "input" ? scenario.initialInput[panel.index] : undefined),
  }));
  const isPriced = ({ kind, index }: Panel): boolean =>
    kind === "input" && description.inputs[index].price !== undefined;
  const failures = new Stretches(sampleTime);
  let [samples, unsolved] = [0, 0];
  for (const row of simulation) {
    samples++;
    if (row.status !== "solved") {
      unsolved++;
      failures.add(row.status, row.time, row.step);
    }
    for (const { panel, steering, points, judge } of records) {
      const cells = cellsOf(panel, steering, row);
      points.add(row.time, cells);
      judge.add(row.step, cells[0], cells[1], panel.course.excess(row, cells[0]));
      if (isPriced(panel)) judge.pay(cells[0] * row.prices![panel.index]);
    }
  }
  const panels = records.map(({ panel: { kind, name, unit }, points, judge }): FlownPanel => {
    const { x: times, columns } = points.read();
    return { kind, name, unit, times, columns: columns as FlownPanel["columns"], figures: judge.figures(samples) };
  });
  const { diverged } = simulation;
  return { panels, seconds: scenario.steps * sampleTime, unsolved, diverged, bands: failures.bands };
}

/** Skips the solver's tuning, which takes most of the time to compile and changes no sample that is solved. */
export function quickFlight(data: unknown): Flight {
  const model = parseModel(data);
  return fly(model, seal(draftController(model).provisional));
}

/** The very flight of `simulate`. */
export function compiledFlight(data: unknown): Flight {
  const warnings: string[] = [];
  const compiled = compile(data, { onWarning: (warning) => warnings.push(warning) });
  return { ...fly(parseModel(data), compiled), warnings };
}

export function stabilityOf(data: unknown): Stability {
  const { provisional } = draftController(parseModel(data));
  const { stable, margins, law } = reviewLinearLoop(provisional);
  const truth = provisional.model.scenario?.plant;
  return { stable, margins, ...(truth && { stableOnTruePlant: !isUnstable(closed(loopOf(provisional, law, truth))) }) };
}
