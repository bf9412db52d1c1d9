// Measures of a step response that hold for any kind of model. Time is in samples.
import { indices } from "../algebra/matrices.js";
import type { FittedPlant, Response } from "./plant.js";

/** By this many of its slowest lag, a response is over. */
const LAGS_TO_END = 8;
const POINTS = 600;

/** Whole times from the dead time to the response's end: each of the first, and then ever further apart. */
function timesOf({ deadTime, slowest }: Response): number[] {
  const span = LAGS_TO_END * slowest + 2;
  return [...new Set(indices(POINTS + 1).map((n) => Math.ceil(deadTime + span * (n / POINTS) ** 3)))];
}

/** The last time at which the response, or an integrator's slope, is further from its end than `share` of its peak. */
export function settlingTime(response: Response, share: number): number {
  const { at, gain, integrates, deadTime } = response;
  const times = timesOf(response);
  const values = times.map((time) => (integrates ? at(time + 1) - at(time) : at(time)));
  const peak = Math.max(...values.map(Math.abs));
  return 1 + (times[values.findLastIndex((value) => Math.abs(value - gain) > share * peak)] ?? deadTime);
}

/** The largest size that the response reaches by `time`. */
export function peakBy(response: Response, time: number): number {
  return Math.max(
    ...[time, ...timesOf(response).filter((earlier) => earlier < time)].map((when) => Math.abs(response.at(when))),
  );
}

/** By output and drive: how far a step moves the output. An integrator is watched for as long as the slowest lag takes. */
export function strengthsOf({ responses }: FittedPlant): number[][] {
  const end = Math.max(10, ...responses.flat().map((response) => (response ? timesOf(response).at(-1)! : 0)));
  return responses.map((row) => row.map((response) => (response ? peakBy(response, end) : 0)));
}
