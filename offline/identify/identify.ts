// From tables of data to a model: arrange the rows, fit, doubt, and write.
import { basename, extname } from "node:path";
import { InputError } from "../../src/errors.js";
import { indices } from "../algebra/matrices.js";
import type { Table } from "../tables/table.js";
import { choosePlant } from "./choose.js";
import { tableOf, type Columns } from "./data/columns.js";
import { experimentsOf, type Experiments } from "./data/experiments.js";
import { countReadings, fitPercent, recordOf } from "./data/record.js";
import { doubtsOfDevice, doubtsOfDrives, doubtsOfFit } from "./doubts.js";
import { fitNoise } from "./numerics/noise.js";
import { checkOptions, requestOf } from "./options.js";
import { unitOf, type FittedPlant } from "./plant.js";
import { settlingTime } from "./responses.js";
import type { Findings, Identification, IdentifyOptions, PathEstimate } from "./types.js";
import { listed } from "./wording.js";
import { modelOf } from "./writing/model.js";
import { yamlOf } from "./writing/text.js";
import { vetted } from "./writing/vetted.js";

const STEP_POINTS = 300;

/** Many step tests start with the step already made. If one input is on and none ever moves, that is the likely story. */
function assumedStep({ runs, names }: Experiments): string | undefined {
  const drives = names.inputs.map((_, j) => runs.map((run) => run.drives[j]));
  const levels = drives.map(([first]) => first[0]);
  const isStill = drives.every((parts, j) => parts.every((part) => part.every((value) => value === levels[j])));
  const on = indices(levels.length).filter((j) => levels[j] !== 0);
  if (!isStill || on.length !== 1 || runs.length > 1) return undefined;
  return (
    `${names.inputs[on[0]].name} never moved in the data, and is taken to have stepped from 0 to ${levels[on[0]]} at the first row. ` +
    "The gains are wrong if it did not: give the earlier value with --before"
  );
}

function findingsOf(plant: FittedPlant, heldOutFits: number[] | null, experiments: Experiments): Findings {
  const { record, responses, residuals, structure } = plant;
  const { names, sampleTime, runs, notes } = experiments;
  const { paths: estimates, modes } = plant.estimates(sampleTime);
  const end = 1.5 * Math.max(10, ...responses.flat().map((response) => (response ? settlingTime(response, 0.05) : 0)));
  const times = indices(Math.ceil(Math.min(end, STEP_POINTS)) + 1).map((n) =>
    Math.round(n * Math.max(1, end / STEP_POINTS)),
  );
  const paths = names.outputs.flatMap(({ name: to }, i) =>
    [...names.inputs, ...names.disturbances].flatMap(({ name: from }, j): PathEstimate[] => {
      const [estimate, response] = [estimates[i][j], responses[i][j]];
      if (!estimate || !response) return [];
      const value = times.map((time) => response.at(time) * unitOf(record, i, j));
      return [{ from, to, ...estimate, step: { time: times.map((time) => time * sampleTime), value } }];
    }),
  );
  const outputs = names.outputs.map((output, i) => {
    const { variance, innovationVariance } = fitNoise(residuals[i], countReadings(record, i));
    const [residual, noise] = [variance, innovationVariance].map((value) => Math.sqrt(value) * record.outputs[i].size);
    return {
      ...output,
      fit: fitPercent(record, i, residuals[i]),
      heldOutFit: heldOutFits?.[i] ?? null,
      residual,
      noise,
    };
  });
  const fitted = runs.map((run, s) => ({
    ...run,
    predicted: run.outputs.map((output, i) =>
      output.map((value, k) => value - residuals[i][s][k] * record.outputs[i].size),
    ),
  }));
  return { structure, sampleTime, ...names, outputs, paths, modes, warnings: [], notes, runs: fitted };
}

/**
 * Finds a model from one experiment or several: tables from `readTable`, or columns of numbers.
 * Throws an `InputError` if the data cannot support one.
 */
export function identify(data: Table | Columns | (Table | Columns)[], options: IdentifyOptions = {}): Identification {
  checkOptions(options);
  const all = Array.isArray(data) ? data : [data];
  if (all.length === 0) throw new InputError("there is no data: give at least one table");
  const tables = all.map((one, n) => tableOf(one, all.length > 1 ? `data[${n}]` : "data"));
  const experiments = experimentsOf(tables, options);
  const { names, runs, rig } = experiments;
  const request = requestOf(options, experiments);

  const assumption = options.before ? undefined : assumedStep(experiments);
  const record = recordOf(runs, assumption ? names.inputs.map(() => 0) : request.before);
  const early = doubtsOfDrives(record, names);
  const { plant, heldOutFits } = choosePlant(record, request);
  const findings = findingsOf(plant, heldOutFits, experiments);
  findings.warnings = [
    ...(assumption ? [assumption] : []),
    ...early,
    ...doubtsOfFit(plant, findings, assumption !== undefined),
  ];

  const name = options.name ?? basename(tables[0].source, extname(tables[0].source));
  request.onProgress("a first tuning");
  const setting = { name, stride: request.stride, rig };
  const { model, warning } = vetted(
    (style) => modelOf(plant, findings, { ...setting, style }),
    findings.warnings.length > 0,
  );
  findings.warnings.push(...(warning ? [warning] : []), ...doubtsOfDevice(experiments, request.stride));
  if (Array.isArray(model.offsetFree))
    findings.notes.push(`the inputs can hold only ${listed(model.offsetFree.map(String))} at set points`);
  return { ...findings, model, yaml: yamlOf(model) };
}
