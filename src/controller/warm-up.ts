import type { Controller } from "./controller.js";

const MOST_SAMPLES = 5000;
const MOST_MILLISECONDS = 300;
const EPISODE = 10;

/** Steps through decaying measurements of every size from tiny to far outside the limits, to reach every path. */
export function exercise(controller: Controller): void {
  const { measures, operatingPoint } = controller.model;
  const centre = operatingPoint[measures];
  const measurement = new Float64Array(centre.length);
  const end = performance.now() + MOST_MILLISECONDS;
  for (let sample = 0; sample < MOST_SAMPLES && performance.now() < end; sample++) {
    const episode = Math.floor(sample / EPISODE);
    const size = 10 ** ((episode % 6) - 3) * 0.9 ** (sample % EPISODE);
    for (let i = 0; i < centre.length; i++) measurement[i] = centre[i] + size * Math.sin((episode + 1) * (i + 1));
    controller.step(measurement);
    controller.plan();
  }
}
