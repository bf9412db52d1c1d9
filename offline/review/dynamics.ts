// What the poles and the margins say: a loop that is unstable, rings, or is close to either.
import { Matrix } from "ml-matrix";
import { argument, modulus, type Complex } from "../algebra/complex.js";
import { grows, mendsForInstability } from "../design/diagnoses.js";
import { ON_CIRCLE, polesOf } from "../design/poles.js";
import { named, shown, type Finding } from "./finding.js";
import { gentlerOf, polesUnder, variantsOf, type Mend } from "./mends.js";
import { areStable, dampingOf, type LoopPole } from "./poles.js";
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

function triedMend({ model }: Subject, isMended: (poles: LoopPole[]) => boolean, otherwise: Mend): Mend {
  const found = variantsOf(model).find((variant) => {
    const poles = polesUnder(variant);
    return poles !== null && areStable(poles) && isMended(poles);
  });
  return found ? { key: found.key, advice: `${found.advice}, which was tried and mends it` } : otherwise;
}

function poleFindings(subject: Subject): Finding[] {
  const { model, linear, compiled } = subject;
  const own = polesOf(new Matrix(compiled.model.plant.A));
  const usual = { key: "horizon", advice: mendsForInstability(model).join(", or ") };
  if (!linear.stable) {
    const { key, advice } = triedMend(subject, () => true, usual);
    return [
      {
        topic: "stability",
        key,
        message: `the loop is unstable even when no limit binds: it ${grows(linear.poles[0].magnitude)}; ${advice}`,
      },
    ];
  }
  return (["controller", "estimator"] as const).flatMap((of) => {
    const pole = ringingOf(
      linear.poles.filter((one) => one.of === of),
      own,
    );
    if (!pole) return [];
    const { key, advice } =
      of === "controller"
        ? triedMend(subject, (poles) => !ringingOf(poles, own), usual)
        : { key: "estimator.processNoise", advice: "raise estimator.processNoise" };
    const swing = `a swing of ${shown(pole.periodSeconds ?? 0)} s has a damping of ${shown(pole.damping, 2)}`;
    return [{ topic: "damping", key, message: `the ${of} is barely damped: ${swing}; ${advice}` }];
  });
}

function marginFindings({ model, linear, compiled }: Subject): Finding[] {
  const gentler = gentlerOf(model);
  return linear.margins.flatMap(({ gainUp, gainDown, phaseDegrees }, i): Finding[] => {
    const at = `at the input ${named(compiled.model.inputs[i])}`;
    if (gainUp !== null && gainUp < LEAST.gainFactor) {
      return [
        {
          topic: "margins",
          key: gentler.key,
          message: `${at}, ${shown(gainUp)} times the gain makes the loop unstable; ${gentler.advice}`,
        },
      ];
    }
    const faults = [
      ...(gainDown !== null && gainDown > 1 / LEAST.gainFactor
        ? [`${shown(gainDown)} times the gain makes the loop unstable`]
        : []),
      ...(phaseDegrees !== null && phaseDegrees < LEAST.phaseDegrees
        ? [`the phase margin is only ${shown(phaseDegrees)}°`]
        : []),
    ];
    if (faults.length === 0) return [];
    const [key, advice] = model.estimator
      ? ["estimator.processNoise", "raise estimator.processNoise, which quickens the filter, or lengthen horizon"]
      : ["horizon", `lengthen horizon, or lower ${gentler.key}`];
    return [{ topic: "margins", key, message: `${at}, ${faults.join(", and ")}; ${advice}` }];
  });
}

export function dynamicsFindings(subject: Subject): Finding[] {
  return [...poleFindings(subject), ...(subject.linear.stable ? marginFindings(subject) : [])];
}
