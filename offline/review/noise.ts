import { named, shown, withUnit, type Finding } from "./finding.js";
import { gentlerOf } from "./mends.js";
import type { Subject } from "./subject.js";

/** An input whose noise is this share of its range spends much of its time on its limits. */
const MOST_OF_RANGE = 0.1;

export interface InputNoise {
  input: string;
  /** For each sensor, the input's standard deviation when that sensor has white noise with a deviation of 1. */
  gains: number[];
  /** Under the noise of `scenario.noise` or else `estimator.measurementNoise`. `null` where neither is given. */
  deviation: number | null;
  shareOfRange: number | null;
}

export function reviewNoise({ model, compiled, linear }: Subject): { noise: InputNoise[]; findings: Finding[] } {
  const { inputs, scenario } = compiled.model;
  const { response } = linear;
  if (response.length === 0) return { noise: [], findings: [] };
  const deviations = scenario?.noise.measurement.some((deviation) => deviation > 0)
    ? scenario.noise.measurement
    : model.estimator?.measurementNoise.map((row, i) => Math.sqrt(row[i]));
  const noise = inputs.map(({ name, min, max }, i): InputNoise => {
    // By Parseval, the variance is the mean of the squared gain over the frequencies.
    const gains = response[0].noise[i].map((_, sensor) => {
      const area = response.slice(1).reduce((total, point, k) => {
        const squares = point.noise[i][sensor] ** 2 + response[k].noise[i][sensor] ** 2;
        return total + ((point.angle - response[k].angle) * squares) / 2;
      }, 0);
      return Math.sqrt(area / Math.PI);
    });
    const deviation = deviations ? Math.hypot(...gains.map((gain, sensor) => gain * deviations[sensor])) : null;
    const hasRange = deviation !== null && min !== null && max !== null && max > min;
    return { input: name, gains, deviation, shareOfRange: hasRange ? deviation / (max - min) : null };
  });
  const { key, advice } = gentlerOf(model);
  const findings = noise.flatMap(({ deviation, shareOfRange }, i): Finding[] => {
    if (deviation === null || shareOfRange === null || shareOfRange <= MOST_OF_RANGE) return [];
    const size = `${withUnit(deviation, inputs[i].unit)} rms, ${shown(100 * shareOfRange, 2)}% of its range`;
    return [
      { topic: "noise", key, message: `the sensors' noise shakes the input ${named(inputs[i])} by ${size}; ${advice}` },
    ];
  });
  return { noise, findings };
}
