// What one output's paths may be. A few steps on a real plant can be matched by all manner of nonsense, such as two
// integrators that cancel, since no real plant is quite linear. So from such data, only plain lags are taken on trust.
import { countReadings, longestStretch, startsQuietly, watchedRows, type DataRecord } from "../data/record.js";
import type { IdentifyOptions } from "../types.js";
import type { PathsFit } from "./fit.js";
import { INTEGRATOR, INTEGRATOR_AND_LEAD, LAG, LAGGED_INTEGRATOR, TWO_LAGS, TWO_LAGS_AND_LEAD } from "./path.js";
import type { Limits, Shape } from "./path.js";
import { preferred, searchPaths } from "./search.js";

export interface PathsRequest {
  structure: NonNullable<IdentifyOptions["structure"]>;
  /** In samples, for the drives whose dead time is fixed. */
  deadTimes: (number | undefined)[];
}

const PLAIN = [LAG, TWO_LAGS];
const INTEGRATING = [INTEGRATOR, LAGGED_INTEGRATOR, INTEGRATOR_AND_LEAD];
const SHAPES: { [Structure in PathsRequest["structure"]]?: Shape[] } = {
  "first-order": [LAG],
  "second-order": [TWO_LAGS],
  integrating: INTEGRATING,
};
const LONGEST_DEAD_TIME = { samples: 1000, share: 0.4 };
/** Any lag is at most this many times the test's length, and a plain one this share of the time it was watched. */
const LONGEST_LAG = { any: 10, plain: 0.5 };
/** Other paths win if they divide the misfit by `clearly`, or by `somewhat` where plain ones miss by over `poor`. */
const OVER_PLAIN = { clearly: 8, somewhat: 1.5, poor: 0.1 };
/** They also win if a few parameters more leave only noise, in which chance gains at most this many variances. */
const WHITE = 2;
const MORE_A_PATH = 2;

/** `isScarce` says that the drives moved too seldom for any rows to be held out. */
export function choosePaths(
  record: DataRecord,
  output: number,
  request: PathsRequest & { isScarce: boolean },
): PathsFit {
  const rows = longestStretch(record);
  const longest = Math.min(LONGEST_DEAD_TIME.samples, LONGEST_DEAD_TIME.share * rows);
  const limits = record.drives.map((_, j): Limits => {
    const fixed = request.deadTimes[j];
    return { deadTime: [fixed ?? 0, fixed ?? longest], longestLag: LONGEST_LAG.any * rows, mayRing: true };
  });
  const shapes = SHAPES[request.structure] ?? [...PLAIN, TWO_LAGS_AND_LEAD, ...INTEGRATING];
  const any = searchPaths({ record, output, limits }, shapes);
  const plainShapes = shapes.filter((shape) => PLAIN.includes(shape));
  if (!request.isScarce || plainShapes.length === 0) return any;

  const plain = searchPaths(
    {
      record: { ...record, startsAtRest: startsQuietly(record) },
      output,
      limits: limits.map((own, j) => ({
        ...own,
        mayRing: false,
        longestLag: 1 + LONGEST_LAG.plain * watchedRows(record, j),
      })),
    },
    plainShapes,
  );
  if (preferred(plain, any) === plain) return plain;
  const count = countReadings(record, output);
  const gain = Math.sqrt(plain.cost / any.cost);
  const needed = Math.sqrt(plain.cost / count) > OVER_PLAIN.poor ? OVER_PLAIN.somewhat : OVER_PLAIN.clearly;
  const isExact =
    any.chanceGain < (WHITE * any.cost) / count &&
    any.size <= plain.size + MORE_A_PATH * plain.paths.filter(Boolean).length;
  return gain > needed || isExact ? any : plain;
}
