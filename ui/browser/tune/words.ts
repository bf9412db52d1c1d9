// A design's figures, in words.
import type { Margin } from "../../../offline/review/margins.js";
import { formatNumber } from "../../report/browser.js";
import type { Figures, Flight, Stability } from "../../tune/messages.js";
import type { Tone } from "../dom.js";
import { duration } from "../numbers.js";

/** By label. */
export type Words = Record<string, string>;
export type Verdict = [value: string, tone: Tone];

/** Below these, a loop is commonly thought fragile. */
const THIN = { degrees: 30, gain: 1.5 };

const percent = (share: number): string => `${formatNumber(Math.round(1000 * share) / 10)}%`;
const small = (value: number): string => formatNumber(value < 1e-12 ? 0 : value);
const settling = (seconds: number | null): string => (seconds === null ? "not settled" : duration(seconds));
const degrees = (angle: number | null): string => (angle === null ? "any" : `${Math.round(angle)}°`);

function gains(down: number | null, up: number | null): string {
  return `×${down === null ? 0 : formatNumber(down, 2)} to ${up === null ? "∞" : formatNumber(up)}`;
}

export function figureWords({ steps, rmsError, effort, cost }: Figures): Words {
  return {
    ...(steps && { settling: settling(steps.settlingSeconds), overshoot: percent(steps.overshoot) }),
    ...(rmsError !== undefined && { "rms error": small(rmsError) }),
    ...(cost !== undefined && { cost: formatNumber(cost, 4) }),
    ...(effort && { travel: small(effort.travel), "largest move": small(effort.largestMove) }),
  };
}

export function marginWords(stability: Stability | undefined, input: string): Words {
  const margin = stability?.stable ? stability.margins.find((one) => one.input === input) : undefined;
  if (!margin) return { "gain margin": "–", phase: "–", delay: "–" };
  const { gainDown, gainUp, phaseDegrees, delaySeconds } = margin;
  const delay = delaySeconds === null ? "any" : duration(delaySeconds);
  return { "gain margin": gains(gainDown, gainUp), phase: degrees(phaseDegrees), delay };
}

/** The worst over the signals. */
export function flightVerdicts({ panels, diverged, unsolved }: Flight): Record<string, Verdict> {
  const steps = panels.flatMap(({ figures }) => figures.steps ?? []);
  const times = steps.map(({ settlingSeconds }) => settlingSeconds);
  const slowest = times.includes(null) ? null : Math.max(...(times as number[]));
  const overshoot = Math.max(...steps.map((step) => step.overshoot));
  const broken = panels.filter(({ figures }) => figures.excess > 0).length;
  const troubles: [number | boolean, string][] = [
    [diverged, "runs away"],
    [unsolved, `${unsolved} unsolved`],
    [broken, `past ${broken} limit${broken > 1 ? "s" : ""}`],
  ];
  const trouble = troubles.find(([isSo]) => isSo)?.[1];
  return {
    Flight: trouble ? [trouble, diverged || unsolved ? "bad" : "warn"] : ["limits kept", "plain"],
    "Settling to 5%": steps.length > 0 ? [settling(slowest), slowest === null ? "warn" : "plain"] : ["–", "plain"],
    Overshoot: [steps.length > 0 ? percent(overshoot) : "–", "plain"],
  };
}

/** The worst over the inputs. */
export function stabilityVerdicts({ stable, stableOnTruePlant, margins }: Stability): Record<string, Verdict> {
  if (!stable) return { Loop: ["unstable", "bad"], "Gain margin": ["–", "plain"], "Phase margin": ["–", "plain"] };
  const worst = (key: Exclude<keyof Margin, "input">, pick: (...values: number[]) => number): number | null => {
    const bounded = margins.flatMap((margin) => margin[key] ?? []);
    return bounded.length > 0 ? pick(...bounded) : null;
  };
  const [down, up, phase] = [worst("gainDown", Math.max), worst("gainUp", Math.min), worst("phaseDegrees", Math.min)];
  const isThin = (up ?? Infinity) < THIN.gain || (down ?? 0) > 1 / THIN.gain;
  return {
    Loop: stableOnTruePlant === false ? ["true plant unstable", "bad"] : ["stable", "plain"],
    "Gain margin": [gains(down, up), isThin ? "warn" : "plain"],
    "Phase margin": [degrees(phase), (phase ?? 180) < THIN.degrees ? "warn" : "plain"],
  };
}
