// Fits both kinds of model, and chooses between them by their free runs, on rows held out where the data can spare some.
import { InputError } from "../../src/errors.js";
import { fitPercent, longestStretch, withRowsHeldOut, type Record } from "./data/record.js";
import { ModesFit } from "./modal/fit.js";
import { modalPlant } from "./modal/plant.js";
import { searchModes, type ModalTask } from "./modal/search.js";
import type { FittedPlant } from "./plant.js";
import { PathsFit } from "./transfer/fit.js";
import { transferPlant } from "./transfer/plant.js";
import { choosePaths, type PathsRequest } from "./transfer/choose.js";

export interface Request extends PathsRequest {
  order?: number;
  inputs: number;
  /** The controller acts on one row in this many. */
  stride: number;
  outputNames: string[];
  onProgress(message: string): void;
}

/** How much more misfit, as a share of the best and in points, a smaller state-space model may have. */
const FOR_FEWER_STATES = { heldOut: { share: 0.005, points: 0.03 }, fitted: { share: 0.15, points: 0.1 } };
/**
 * The same for transfer functions, which people can read. With no rows held out, a state-space model can bend to a
 * test's every accident, so it must then do far better.
 */
const FOR_TRANSFER = { heldOut: { share: 0.01, points: 0.6 }, fitted: { share: 1, points: 8 } };
/** Subspace fits look at about this many rows in a time constant. */
const ROWS_IN_LAG = 8;

function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Dead times and a pace that the transfer functions suggest; and, as those may be no more than a misfit, none. */
function viewsOf({ responses, record }: FittedPlant, { deadTimes, inputs, stride }: Request): ModalTask["views"] {
  const columns = record.drives.map((_, j) => responses.flatMap((row) => row[j] ?? []));
  // A model file gives a dead time to inputs alone, and in whole samples of the controller.
  const whole = (samples: number, j: number): number => (j < inputs ? stride * Math.floor(samples / stride + 1e-9) : 0);
  const delays = (found: (j: number) => number): number[] => columns.map((_, j) => whole(deadTimes[j] ?? found(j), j));
  const shortest = (j: number): number =>
    columns[j].length > 0 ? Math.min(...columns[j].map(({ deadTime }) => deadTime)) : 0;
  const lags = columns
    .flat()
    .map(({ slowest }) => slowest)
    .filter(Boolean);
  const pace = Math.min(...lags, longestStretch(record) / 40) / ROWS_IN_LAG;
  const views = [
    { delays: delays(() => 0), stride: 1 },
    { delays: delays(shortest), stride: Math.max(1, Math.floor(pace)) },
  ];
  return JSON.stringify(views[0]) === JSON.stringify(views[1]) ? [views[0]] : views;
}

export function choosePlant(whole: Record, request: Request): { plant: FittedPlant; heldOutFits: number[] | null } {
  const { structure, order, onProgress } = request;
  const split = withRowsHeldOut(whole);
  const record = split ?? whole;
  const within = (margins: typeof FOR_TRANSFER) => (misfit: number, best: number) => {
    const { share, points } = margins[split ? "heldOut" : "fitted"];
    return misfit <= best * (1 + share) + points;
  };
  const fitsOf = ({ residuals }: { residuals: Float64Array[][] }): number[] =>
    residuals.map((own, i) => fitPercent(record, i, own));

  const paths = request.outputNames.map((name, output) => {
    onProgress(`transfer functions to ${name}`);
    return choosePaths(record, output, { ...request, isScarce: !split });
  });
  const transfer = transferPlant(paths);
  const misfit = 100 - mean(fitsOf(transfer));

  const isForced = structure === "state-space";
  if (isForced || (structure === "auto" && !within(FOR_TRANSFER)(misfit, 0))) {
    onProgress("state-space models");
    const atRest = whole.startsAtRest || (!split && transfer.atRest);
    const modes = searchModes({
      record,
      views: viewsOf(transfer, request),
      atRest,
      order,
      isAsGood: within(FOR_FEWER_STATES),
    });
    if (isForced && !modes)
      throw new InputError(
        `there are too few rows for a state-space model${order ? ` of order ${order}` : ""}: record more`,
      );
    if (modes && (isForced || !within(FOR_TRANSFER)(misfit, modes.misfit))) {
      onProgress("the last fit, to all rows");
      return { plant: modalPlant(new ModesFit(whole, modes.model, "fine")), heldOutFits: split ? fitsOf(modes) : null };
    }
  }
  onProgress("the last fit, to all rows");
  const refitted = paths.map((fit) => new PathsFit({ ...fit.task, record: whole }, fit, "fine"));
  return { plant: transferPlant(refitted), heldOutFits: split ? fitsOf(transfer) : null };
}
