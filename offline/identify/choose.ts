// Fits both kinds of model, and chooses between them by their free runs, on rows held out where the data can spare some.
import { InputError } from "../../src/errors.js";
import { fitPercent, longestStretch, windowOf, withRowsHeldOut, type DataRecord } from "./data/record.js";
import { explainableShares } from "./leftover.js";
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
/** A window's choice stands if its misfit on all the rows is at most this many times that in the window. */
const WORSE_ON_ALL = 1.3;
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
    { delays: delays(shortest), stride: Math.max(1, Math.floor(pace)) },
    { delays: delays(() => 0), stride: 1 },
  ];
  return JSON.stringify(views[0]) === JSON.stringify(views[1]) ? [views[0]] : views;
}

/** A structure with its numbers, which can be fitted again to more rows. */
interface Choice {
  plant: FittedPlant;
  on(record: DataRecord): Choice;
}

function ofPaths(fits: PathsFit[]): Choice {
  const on = (record: DataRecord): Choice =>
    ofPaths(fits.map((fit) => new PathsFit({ ...fit.task, record }, fit, "fine")));
  return { plant: transferPlant(fits), on };
}

function ofModes(fit: ModesFit): Choice {
  return { plant: modalPlant(fit), on: (record) => ofModes(new ModesFit(record, fit.model, "fine")) };
}

function fitsOf({ record, residuals }: FittedPlant): number[] {
  return residuals.map((own, i) => fitPercent(record, i, own));
}

function search(record: DataRecord, isHeldOut: boolean, request: Request): Choice {
  const { structure, order, onProgress } = request;
  const within = (margins: typeof FOR_TRANSFER) => (misfit: number, best: number) => {
    const { share, points } = margins[isHeldOut ? "heldOut" : "fitted"];
    return misfit <= best * (1 + share) + points;
  };
  const transfer = ofPaths(
    request.outputNames.map((name, output) => {
      onProgress(`transfer functions to ${name}`);
      return choosePaths(record, output, { ...request, isScarce: !isHeldOut });
    }),
  );
  const isForced = structure === "state-space";
  if (!isForced && structure !== "auto") return transfer;
  const misfits = fitsOf(transfer.plant).map((fit) => 100 - fit);
  const shares = isHeldOut ? explainableShares(record, transfer.plant.residuals) : misfits.map(() => 1);
  const bestPossible = mean(misfits.map((misfit, i) => misfit * Math.sqrt(1 - shares[i])));
  if (!isForced && within(FOR_TRANSFER)(mean(misfits), bestPossible)) return transfer;

  const atRest = record.startsAtRest || (!isHeldOut && transfer.plant.atRest);
  const views = viewsOf(transfer.plant, request);
  const modes = searchModes({ record, views, atRest, order, onProgress, isAsGood: within(FOR_FEWER_STATES) });
  if (modes && (isForced || !within(FOR_TRANSFER)(mean(misfits), modes.misfit))) return ofModes(modes);
  if (!isForced) return transfer;
  throw new InputError(
    `there are too few rows for a state-space model${order ? ` of order ${order}` : ""}: record more`,
  );
}

/** The choice that the first part of a long record makes, unless the rest of it disagrees. */
function searchWindow(whole: DataRecord, split: DataRecord, request: Request): Choice | undefined {
  const window = windowOf(whole);
  if (!window) return undefined;
  const early = search(window, true, request);
  const choice = early.on(split);
  const [before, after] = [early, choice].map(({ plant }) => 100 - mean(fitsOf(plant)));
  return after <= WORSE_ON_ALL * before + FOR_FEWER_STATES.heldOut.points ? choice : undefined;
}

export function choosePlant(whole: DataRecord, request: Request): { plant: FittedPlant; heldOutFits: number[] | null } {
  const split = withRowsHeldOut(whole);
  const choice = split
    ? (searchWindow(whole, split, request) ?? search(split, true, request))
    : search(whole, false, request);
  request.onProgress("the last fit, to all rows");
  return { plant: choice.on(whole).plant, heldOutFits: split ? fitsOf(choice.plant) : null };
}
