// Chooses each path's shape for one output.
import { likenesses } from "../data/likeness.js";
import { countMoves, countReadings, longestStretch } from "../data/record.js";
import { PathsFit, type Task } from "./fit.js";
import { LAGGED_INTEGRATOR, pathOf, type Path, type Shape } from "./path.js";
import { asIntegrator, recast } from "./recast.js";
import { scan } from "./scan.js";

/** One more parameter must gain this many times what it would by chance, which it does once in some 200 tries. */
const EVIDENCE = 8;
/** And with no noise at all, this share of the output's variance. */
const LEAST_GAIN = 1e-7;
const MOST_SWEEPS = 4;
/** A guess from the grid is worth a fit if it explains this share of what the path does now. */
const PROMISING = 0.7;
/** Drives are unrelated if each moves this often, and the others explain less than this share of it. */
const MANY_MOVES = 25;
const UNRELATED = 0.15;

/** Judged on all rows, those that were held out among them. */
export function preferred(current: PathsFit, other: PathsFit): PathsFit {
  const count = countReadings(current.task.record, current.task.output);
  if (other.size === current.size) return other.squares < current.squares * (1 - 1 / count) ? other : current;
  const [simple, rich] = other.size < current.size ? [other, current] : [current, other];
  const gain = (simple.squares - rich.squares) / (rich.size - simple.size);
  const needs = (chance: number): boolean => gain > Math.max(EVIDENCE * chance, LEAST_GAIN * count);
  return needs(rich.cost / count) && needs(rich.chanceGain) ? rich : simple;
}

function withPath(fit: PathsFit, drive: number, path: Path | null): PathsFit {
  return new PathsFit(fit.task, { atRest: fit.atRest, paths: fit.paths.with(drive, path) });
}

/** Best first. */
function guessesFor(fit: PathsFit, drive: number, shapes: Shape[]): ReturnType<typeof scan> {
  const { record, output, limits } = fit.task;
  const guesses = scan(record, { output, drive }, fit.leftFor(drive), shapes, limits[drive].deadTime);
  return guesses.sort((a, b) => b.explained - a.explained);
}

/** Tries other shapes for one path, from the grid and from the path as it is, and tries none at all. */
function improve(start: PathsFit, drive: number, shapes: Shape[]): PathsFit {
  let fit = start;
  const without = withPath(fit, drive, null);
  for (const { path, explained } of guessesFor(fit, drive, shapes)) {
    if (explained > PROMISING * (without.cost - fit.cost)) fit = preferred(fit, withPath(fit, drive, path));
  }
  for (const shape of shapes) {
    const path = fit.paths[drive];
    const others = path && path.shape !== shape ? recast(path, shape, longestStretch(fit.task.record)) : [];
    for (const other of others) fit = preferred(fit, withPath(fit, drive, other));
  }
  return preferred(fit, without);
}

/** The same with the other paths held, which is several times quicker, and as good where the drives are unrelated. */
function improveAlone(fit: PathsFit, drive: number, shapes: Shape[]): PathsFit {
  const { task, atRest, paths } = fit;
  const left = fit.leftFor(drive);
  const stretches = task.record.stretches.map((stretch, s) => ({
    ...stretch,
    outputs: stretch.outputs.with(task.output, left[s]),
  }));
  const own = { atRest, paths: paths.map((path, j) => (j === drive ? path : null)) };
  const alone = new PathsFit({ ...task, record: { ...task.record, stretches } }, own);
  const improved = improve(alone, drive, shapes);
  return improved === alone ? fit : withPath(fit, drive, improved.paths[drive]);
}

/** Very slow lags can share an integrator's drift between them, so that none gains by changing alone. */
function withIntegrators(fit: PathsFit, shapes: Shape[]): PathsFit {
  const { task, atRest } = fit;
  const paths = fit.paths.map((path) => path && asIntegrator(path, longestStretch(task.record)));
  if (!shapes.includes(LAGGED_INTEGRATOR) || paths.every((path, j) => path === fit.paths[j])) return fit;
  const trials = [...new Set([atRest, task.record.startsAtRest])].map(
    (atRest) => new PathsFit(task, { atRest, paths }),
  );
  return trials.reduce(preferred, fit);
}

export function searchPaths(task: Task, shapes: Shape[]): PathsFit {
  const { record } = task;
  const moved = record.drives.flatMap((_, j) => (countMoves(record, j) > 0 ? [j] : []));
  const areUnrelated =
    moved.length > 1 &&
    moved.every((j) => countMoves(record, j) >= MANY_MOVES) &&
    Math.max(...likenesses(record, moved)) < UNRELATED;
  const empty = new PathsFit(task, { atRest: true, paths: record.drives.map(() => null) });
  const strengths = new Map(moved.map((drive) => [drive, guessesFor(empty, drive, shapes)[0]?.explained ?? 0]));

  /** Gives every drive a path, strongest first, needed or not. Until all have one, the misfit hides the weak ones. */
  const build = (atRest: boolean): PathsFit => {
    let fit = new PathsFit(task, { atRest, paths: empty.paths });
    for (const drive of moved.toSorted((a, b) => strengths.get(b)! - strengths.get(a)!)) {
      const guesses = guessesFor(fit, drive, shapes).slice(0, areUnrelated ? 1 : 2);
      const trials = guesses.map(({ path }) => withPath(fit, drive, path));
      fit = trials.reduce((best, trial) => (trial.cost < best.cost ? trial : best), fit);
    }
    return fit;
  };

  let fit = record.startsAtRest ? build(true) : preferred(build(true), build(false));
  if (!record.startsAtRest && shapes.includes(LAGGED_INTEGRATOR)) {
    // The grid knows nothing of drift, which can dwarf all that an integrator's drives do.
    const rising = pathOf(LAGGED_INTEGRATOR, { gain: 1 / longestStretch(record), deadTime: 1, a1: 3, a2: 0, lead: 0 });
    const paths = record.drives.map((_, j) => (moved.includes(j) ? rising : null));
    fit = preferred(fit, new PathsFit(task, { atRest: false, paths }));
  }
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const before = fit;
    fit = withIntegrators(fit, shapes);
    for (const drive of moved) fit = (areUnrelated ? improveAlone : improve)(fit, drive, shapes);
    if (!record.startsAtRest) fit = preferred(fit, new PathsFit(task, { paths: fit.paths, atRest: !fit.atRest }));
    const isSame = fit.atRest === before.atRest && fit.paths.every((path, j) => path?.shape === before.paths[j]?.shape);
    if (isSame && fit.squares > 0.99 * before.squares) break;
  }
  return new PathsFit(task, fit, "fine");
}
