// What the poles and the margins say: a loop that is unstable, rings, or is close to either.
import { Matrix } from "ml-matrix";
import type { CompiledContent } from "../../src/controller/compiled.js";
import { argument, modulus, type Complex } from "../algebra/complex.js";
import { grows, mendsForInstability } from "../design/diagnoses.js";
import { ON_CIRCLE, polesOf } from "../design/poles.js";
import { named, shown, type Finding } from "./finding.js";
import { lawOf } from "./law.js";
import { reviewLinearLoop, type Margin } from "./margins.js";
import { bolderVariants, gentlerVariants, refiltered, triedMend, type Mend } from "./mends.js";
import { areStable, dampingOf, loopPolesOf, type LoopPole } from "./poles.js";
import type { Subject } from "./subject.js";

/** A mode with less damping than this keeps over a quarter of each swing for the next. */
const LEAST_DAMPING = 0.2;
/** One that shrinks faster than this in a sample is gone before it has rung. */
const LASTING = 0.7;
/** A resonance of the plant's own, within this share in frequency, is no fault of a loop that damps it more. */
const SAME_RESONANCE = 0.15;
/** Unless it still keeps three quarters of each swing. */
const HARDLY_DAMPED = 0.05;
/** Far below a textbook's 2 and 45°, which few loops around an unstable plant can have. */
const LEAST = { gainFactor: 1.25, phaseDegrees: 15 };

function ringingOf(poles: LoopPole[], own: Complex[]): LoopPole | undefined {
  const isThePlants = (pole: LoopPole): boolean =>
    pole.damping > HARDLY_DAMPED &&
    own.some(
      (other) =>
        Math.abs(Math.abs(argument(other)) / argument(pole) - 1) < SAME_RESONANCE &&
        dampingOf(other) <= pole.damping + 1e-6,
    );
  // A swing that never decays is a disturbance's, which no input reaches.
  const decays = (pole: LoopPole): boolean =>
    pole.magnitude < 1 - 1e-9 ||
    !own.some((other) => modulus(other) > 1 - ON_CIRCLE && Math.abs(argument(other) - argument(pole)) < 1e-9);
  return poles
    .filter((pole) => pole.damping < LEAST_DAMPING && pole.magnitude > LASTING && decays(pole) && !isThePlants(pole))
    .sort((a, b) => a.damping - b.damping)[0];
}

function poleFindings({ model, linear, compiled }: Subject): Finding[] {
  const own = polesOf(new Matrix(compiled.model.plant.A));
  const ringingIn = (poles: LoopPole[], of: LoopPole["of"]): LoopPole | undefined =>
    ringingOf(
      poles.filter((pole) => pole.of === of),
      own,
    );
  const mendOf = (of: LoopPole["of"]): Mend => {
    const variants =
      of === "controller"
        ? [...bolderVariants(model), ...gentlerVariants(model).filter(({ key }) => key.startsWith("weights"))]
        : refiltered(model, 100);
    const tried = triedMend(variants, (other) => {
      const poles = loopPolesOf(other, lawOf(other));
      return areStable(poles) && !ringingIn(poles, of);
    });
    if (of === "controller") return tried ?? { key: "horizon", advice: mendsForInstability(model).join(", or ") };
    return (
      tried ?? {
        key: "estimator.processNoise",
        advice: "raise estimator.processNoise, or measure a signal that shows the swing",
      }
    );
  };
  if (!linear.stable) {
    const { key, advice } = mendOf(linear.poles[0].of);
    const message = `the loop is unstable even when no limit binds: it ${grows(linear.poles[0].magnitude)}; ${advice}`;
    return [{ topic: "stability", key, message }];
  }
  return (["controller", "estimator"] as const).flatMap((of) => {
    const pole = ringingIn(linear.poles, of);
    if (!pole) return [];
    const { key, advice } = mendOf(of);
    const swing = `a swing of ${shown(pole.periodSeconds ?? 0)} s has a damping of ${shown(pole.damping, 2)}`;
    return [{ topic: "damping", key, message: `the ${of} is barely damped: ${swing}; ${advice}` }];
  });
}

function faultsOf({ gainUp, gainDown, phaseDegrees }: Margin): string[] {
  const gains = [gainUp, gainDown]
    .filter((gain) => gain !== null)
    .filter((gain) => Math.max(gain, 1 / gain) < LEAST.gainFactor);
  return [
    ...gains.map((gain) => `${shown(gain)} times the gain makes the loop unstable`),
    ...(phaseDegrees !== null && phaseDegrees < LEAST.phaseDegrees
      ? [`the phase margin is only ${shown(phaseDegrees)}°`]
      : []),
  ];
}

function marginFindings({ model, linear, compiled }: Subject): Finding[] {
  const faults = linear.margins.flatMap((margin, i) =>
    faultsOf(margin).length > 0
      ? [`at the input ${named(compiled.model.inputs[i])}, ${faultsOf(margin).join(", and ")}`]
      : [],
  );
  if (faults.length === 0) return [];
  const isWide = (other: CompiledContent): boolean =>
    reviewLinearLoop(other).margins.every((margin) => faultsOf(margin).length === 0);
  const variants = [...bolderVariants(model), ...gentlerVariants(model), ...refiltered(model, 100)];
  const { key, advice } = triedMend(variants, isWide) ?? {
    key: "sampleTime",
    advice: "no one weight mends it, so shorten sampleTime or the dead times, or measure more of the state",
  };
  return [{ topic: "margins", key, message: `${faults.join("; ")}; ${advice}` }];
}

export function dynamicsFindings(subject: Subject): Finding[] {
  return [...poleFindings(subject), ...(subject.linear.stable ? marginFindings(subject) : [])];
}
