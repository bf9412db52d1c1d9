import type { ModelDescription } from "./description.js";

/** As much of a controller as a warm-up needs. */
interface Steppable {
  readonly model: ModelDescription;
  step(measurement: ArrayLike<number>): unknown;
  plan(): unknown;
  reset(): void;
}

interface Effort {
  samples: number;
  milliseconds: number;
}

/** Enough to have every function compiled and in the cache, so that the first real sample does not pay for that. */
export const BRIEF: Effort = { samples: 36, milliseconds: 1 };
/** Enough for the engine to optimise them too. */
export const THOROUGH: Effort = { samples: 5000, milliseconds: 300 };

const EPISODE = 3;
const SIZES = [1, 0.01, 3, 0.1, 0.3, 30];

/** Steps through decaying measurements, from tiny to far outside the limits, to reach every path. Then resets. */
export function exercise(controller: Steppable, { samples, milliseconds }: Effort): void {
  const { measures, operatingPoint } = controller.model;
  const centre = operatingPoint[measures];
  const measurement = new Float64Array(centre.length);
  const end = performance.now() + milliseconds;
  for (let sample = 0; sample < samples && performance.now() < end; sample++) {
    const episode = Math.floor(sample / EPISODE);
    const size = SIZES[episode % SIZES.length] * 0.9 ** (sample % EPISODE);
    for (let i = 0; i < centre.length; i++) measurement[i] = centre[i] + size * Math.sin((episode + 1) * (i + 1));
    controller.step(measurement);
    controller.plan();
  }
  controller.reset();
}
