// Chooses each path's shape for one output. Every trial refits all the paths together.
import { countMoves, countReadings } from "../data/record.js";
import { PathsFit, type Task } from "./fit.js";
import { pathOf, slowestLag, termsOf, type Path, type Shape, type Terms } from "./path.js";
import { scan } from "./scan.js";

/** One more parameter must gain this many times what it would by chance, which it does once in some 200 tries. */
const EVIDENCE = 8;
/** And with no noise at all, this share of the output's variance. */
const LEAST_GAIN = 1e-7;
const MOST_SWEEPS = 4;
/** A guess from the grid is worth a fit if it explains this share of what the path does now. */
const PROMISING = 0.7;

/** Judged on all rows, those that were held out among them. */
export function preferred(current: PathsFit, other: PathsFit): PathsFit {
  const count = countReadings(current.task.record, current.task.output);
  if (other.size === current.size) return other.squares < current.squares * (1 - 1 / count) ? other : current;
  const [simple, rich] = other.size < current.size ? [other, current] : [current, other];
  const gain = (simple.squares - rich.squares) / (rich.size - simple.size);
  const needs = (chance: number): boolean => gain > Math.max(EVIDENCE * chance, LEAST_GAIN * count);
  return needs(rich.cost / count) && needs(rich.chanceGain) ? rich : simple;
}

/** Paths of another shape that respond much as this one does. */
function recast(path: Path, shape: Shape, rows: number): Path[] {
  const terms = termsOf(path);
  const { gain, deadTime, a1, a2, lead } = terms;
  const as = (...changes: Partial<Terms>[]): Path[] => changes.map((change) => pathOf(shape, { ...terms, ...change }));
  const slow = Math.min(a1, slowestLag(terms));
  const part = Math.min(Math.max(deadTime / 2, 0.5), a1 / 3 || Infinity);
  if (shape.integrates !== path.shape.integrates) {
    if (shape.hasLead !== path.shape.hasLead) return [];
    if (shape.integrates)
      return shape.lags === path.shape.lags - 1 ? as({ gain: gain / slow, lead: lead / slow, a1: a1 - slow || 1 }) : [];
    return shape.lags === path.shape.lags + 1
      ? as({ gain: gain * rows, lead: lead * rows, a1: a1 + rows, a2: a1 * rows })
      : [];
  }
  if (shape.lags < path.shape.lags)
    return as({ a1: slow, deadTime: deadTime + a1 - slow + (shape.lags === 0 ? slow : 0) });
  const split = shape.integrates ? { a1: part } : { a1: a1 + part, a2: a1 * part };
  const lagged = shape.lags > path.shape.lags ? { ...split, deadTime: deadTime - part } : {};
  if (!shape.hasLead || path.shape.hasLead) return as(lagged);
  // A lead may hide in an inverse response that was taken for dead time, or beside a slow tail.
  const inverse = { ...lagged, deadTime: deadTime / 3, lead: (-gain * deadTime) / 3 };
  const tail = shape.lags === 2 && a2 === 0 ? [{ a1: 3.5 * a1, a2: 1.5 * a1 ** 2, lead: 2.5 * gain * a1 }] : [];
  return as(lagged, ...(deadTime > 2 ? [inverse] : []), ...tail);
}

export function searchPaths(task: Task, shapes: Shape[]): PathsFit {
  const { record, output, limits } = task;
  const moved = record.drives.flatMap((_, j) => (countMoves(record, j) > 0 ? [j] : []));
  const rows = Math.max(...record.stretches.map(({ fitted }) => fitted));
  const withPath = (fit: PathsFit, drive: number, path: Path | null): PathsFit =>
    new PathsFit(task, { atRest: fit.atRest, paths: fit.paths.with(drive, path) });
  const guesses = (fit: PathsFit, drive: number): ReturnType<typeof scan> =>
    scan(record, { output, drive }, fit.leftFor(drive), shapes, limits[drive].deadTime).sort(
      (a, b) => b.explained - a.explained,
    );

  /** Gives every drive a path, strongest first, needed or not. Until all have one, the misfit hides the weak ones. */
  const build = (atRest: boolean): PathsFit => {
    let fit = new PathsFit(task, { atRest, paths: record.drives.map(() => null) });
    const strengths = new Map(moved.map((drive) => [drive, guesses(fit, drive)[0]?.explained ?? 0]));
    for (const drive of moved.toSorted((a, b) => strengths.get(b)! - strengths.get(a)!)) {
      const trials = guesses(fit, drive)
        .slice(0, 2)
        .map(({ path }) => withPath(fit, drive, path));
      fit = trials.reduce((best, trial) => (trial.cost < best.cost ? trial : best), fit);
    }
    return fit;
  };

  const improve = (start: PathsFit, drive: number): PathsFit => {
    let fit = start;
    const without = withPath(fit, drive, null);
    for (const { path, explained } of guesses(fit, drive)) {
      if (explained > PROMISING * (without.cost - fit.cost)) fit = preferred(fit, withPath(fit, drive, path));
    }
    for (const shape of shapes) {
      const path = fit.paths[drive];
      const others = path && path.shape !== shape ? recast(path, shape, rows) : [];
      for (const other of others) fit = preferred(fit, withPath(fit, drive, other));
    }
    return preferred(fit, without);
  };

  let fit = record.startsAtRest ? build(true) : preferred(build(true), build(false));
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const before = fit;
    for (const drive of moved) fit = improve(fit, drive);
    if (!record.startsAtRest) fit = preferred(fit, new PathsFit(task, { paths: fit.paths, atRest: !fit.atRest }));
    const isSame = fit.atRest === before.atRest && fit.paths.every((path, j) => path?.shape === before.paths[j]?.shape);
    if (isSame && fit.squares > 0.99 * before.squares) break;
  }
  return new PathsFit(task, fit, "fine");
}
