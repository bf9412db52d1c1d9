// The fits of all the outputs as a matrix of transfer functions.
import { indices } from "../../algebra/matrices.js";
import { around, REACH, unitOf, type FittedPlant, type Response } from "../plant.js";
import type { Estimate, Lags } from "../types.js";
import { rounded } from "../wording.js";
import type { PathsFit } from "./fit.js";
import { DEAD_TIME, ringing, slowestLag, stepResponse, termsOf, type Path, type Terms } from "./path.js";

const DIGITS = 4;
const POINTS_ON_ELLIPSE = 48;
/** Logarithms of lags that the data hardly bounds are followed no further than this. */
const FURTHEST = 12;

function responseOf(path: Path): Response {
  const terms = termsOf(path);
  const { gain, deadTime } = terms;
  const at = (time: number): number => (time > deadTime ? stepResponse(path.shape, terms, time - deadTime) : 0);
  return { gain, deadTime, integrates: path.shape.integrates, slowest: slowestLag(terms), at };
}

/** The range of a quantity over the ellipse of two parameters. Unlike a slope, this holds where two lags meet. */
function rangeOf(path: Path, covariance: number[][], [p, q]: number[], quantity: (terms: Terms) => number): Estimate {
  const first = Math.sqrt(Math.max(0, covariance[p][p]));
  const shared = first > 0 ? covariance[p][q] / first : 0;
  const own = Math.sqrt(Math.max(0, covariance[q][q] - shared ** 2));
  const values = indices(POINTS_ON_ELLIPSE).map((n) => {
    const angle = (2 * Math.PI * n) / POINTS_ON_ELLIPSE;
    const [x, y] = [REACH * Math.cos(angle), REACH * Math.sin(angle)];
    const moved = (i: number, by: number): number => path.parameters[i] + Math.max(-FURTHEST, Math.min(by, FURTHEST));
    const parameters = path.parameters.with(q, moved(q, shared * x + own * y)).with(p, moved(p, first * x));
    return quantity(termsOf({ ...path, parameters }));
  });
  const value = quantity(termsOf(path));
  return { value, low: Math.min(value, ...values), high: Math.max(value, ...values) };
}

function lagsOf(path: Path, covariance: number[][], sampleTime: number): Lags {
  const range = (quantity: (terms: Terms) => number): Estimate =>
    rangeOf(path, covariance, [2, 1 + path.shape.lags], quantity);
  if (ringing(termsOf(path)) > 0) {
    return {
      timeConstants: [range(({ a2 }) => sampleTime * Math.sqrt(a2))],
      damping: range(({ a1, a2 }) => a1 / (2 * Math.sqrt(a2))),
    };
  }
  const slow = (terms: Terms): number => (ringing(terms) > 0 ? terms.a1 / 2 : slowestLag(terms));
  const lags = [slow, (terms: Terms) => terms.a1 - slow(terms)].slice(0, path.shape.lags);
  return { timeConstants: lags.map((lag) => range((terms) => sampleTime * lag(terms))) };
}

/** As an engineer would write it, in seconds: 0.61*(3s+1)*exp(-12s)/((150s+1)(20s+1)). */
function expressionOf(path: Path, unit: number, sampleTime: number): string {
  const { shape } = path;
  const terms = termsOf(path);
  const time = (samples: number): number => rounded(samples * sampleTime, DIGITS);
  const slow = slowestLag(terms);
  const lags =
    ringing(terms) > 0
      ? [`(${rounded(terms.a2 * sampleTime ** 2, DIGITS + 1)}s^2+${time(terms.a1)}s+1)`]
      : [slow, terms.a2 / slow].slice(0, shape.lags).map((lag) => `(${time(lag)}s+1)`);
  const below = [...(shape.integrates ? ["s"] : []), ...lags];
  const deadTime = rounded(terms.deadTime * sampleTime, 3, Math.max(terms.deadTime / 10, 1) * sampleTime);
  const lead = time(terms.lead / terms.gain);
  const above = [
    rounded((terms.gain * unit) / (shape.integrates ? sampleTime : 1), DIGITS),
    ...(shape.hasLead ? [lead < 0 ? `(1${lead}s)` : `(${lead}s+1)`] : []),
    ...(deadTime > 0 ? [`exp(-${deadTime}s)`] : []),
  ];
  return `${above.join("*")}/${below.length > 1 ? `(${below.join("")})` : below[0]}`;
}

export function transferPlant(fits: PathsFit[]): FittedPlant {
  const { record } = fits[0].task;
  return {
    ...{ structure: "transfer", record },
    responses: fits.map(({ paths }) => paths.map((path) => path && responseOf(path))),
    residuals: fits.map(({ residuals }) => residuals),
    atRest: fits.every(({ atRest }) => atRest),
    resting: (stretch) =>
      fits.map(({ paths, starts }) => {
        const [level, ...weights] = starts[stretch];
        const drifts = paths
          .filter((path) => path !== null)
          .map((path, p) => (path.shape.integrates ? termsOf(path).gain * (weights[2 * p] ?? 0) : 0));
        return { level, drift: drifts.reduce((sum, drift) => sum + drift, 0) };
      }),
    estimates: (sampleTime) => ({
      modes: [],
      paths: fits.map(({ paths, covariance: all }, i) => {
        let at = 0;
        return paths.map((path, j) => {
          if (!path) return null;
          const own = path.parameters.map(() => at++);
          const covariance = all.selection(own, own).to2DArray();
          const plain = (p: number, scale: number): Estimate =>
            around(path.parameters[p], Math.sqrt(Math.max(0, covariance[p][p])), scale);
          const { integrates, hasLead } = path.shape;
          const deadTime = plain(DEAD_TIME, sampleTime);
          return {
            ...{ integrates, ...lagsOf(path, covariance, sampleTime) },
            gain: plain(0, unitOf(record, i, j) / (integrates ? sampleTime : 1)),
            deadTime: { ...deadTime, low: Math.max(0, deadTime.low) },
            ...(hasLead && {
              lead: rangeOf(path, covariance, [0, own.length - 1], ({ lead, gain }) => (sampleTime * lead) / gain),
            }),
          };
        });
      }),
    }),
    written: (sampleTime, _stride, inputs) => {
      const rows = fits.map(({ paths }, i) =>
        paths.map((path, j) => (path ? expressionOf(path, unitOf(record, i, j), sampleTime) : 0)),
      );
      return {
        time: "continuous",
        transfer: rows.map((row) => row.slice(0, inputs)),
        ...(record.drives.length > inputs && { disturbanceTransfer: rows.map((row) => row.slice(inputs)) }),
      };
    },
  };
}
