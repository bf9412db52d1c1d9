// Whether the horizon and the sample time suit the plant.
import { Matrix } from "ml-matrix";
import { argument, modulus } from "../algebra/complex.js";
import { grows } from "../design/diagnoses.js";
import { polesOf } from "../design/poles.js";
import { shown, type Finding } from "./finding.js";
import { longestLagOf } from "./flights.js";
import { lawOf } from "./law.js";
import { draftOf, longerHorizons } from "./mends.js";
import { areStable, dampingOf, loopPolesOf, slowestOf } from "./poles.js";
import type { Subject } from "./subject.js";

/** A horizon holds the loop back if four times as long a one settles this many times faster. */
const HELD_BACK = 5;
/** An unstable mode that grows by more than this between readings leaves almost no margin. */
const MOST_GROWTH = 2;
/** A resonance wants this many samples in each of its swings. */
const SAMPLES_A_SWING = 4;
const RESONANT = 0.3;
/** A plant that keeps less than this of its past for a sample has no dynamics to plan for. */
const FORGETFUL = 0.02;
/** With more samples than this in its quickest time constant, a loop is sampled far faster than it needs. */
const MOST_SAMPLES = 300;

function horizonFindings({ model, compiled, linear }: Subject): Finding[] {
  const { horizon, sampleTime } = compiled.model;
  const lag = longestLagOf(compiled.model);
  if (horizon <= lag) {
    const message = `a horizon of ${horizon} ends within a dead time of ${lag} samples, so the plan never sees that path act; lengthen horizon well past ${lag}`;
    return [{ topic: "horizon", key: "horizon", message }];
  }
  const slowest = slowestOf(linear.poles.filter(({ of }) => of === "controller"));
  const longer = longerHorizons(model)[1];
  const other = linear.stable && slowest > horizon && longer ? draftOf(longer) : null;
  const poles = other && loopPolesOf(other, lawOf(other)).filter(({ of }) => of === "controller");
  if (!poles || !areStable(poles) || slowest < HELD_BACK * slowestOf(poles)) return [];
  const [now, then] = [slowest, slowestOf(poles)].map((samples) => shown(samples * sampleTime));
  const message = `the horizon is too short for the plant, and leaves the loop a time constant of ${now} s; ${longer.advice}, which was tried and gives ${then} s`;
  return [{ topic: "horizon", key: "horizon", message }];
}

function sampleTimeFindings({ compiled, linear }: Subject): Finding[] {
  const { plant, sampleTime } = compiled.model;
  const poles = polesOf(new Matrix(plant.A));
  const growth = Math.max(...poles.map(modulus));
  const finding = (message: string): Finding[] => [{ topic: "sampleTime", key: "sampleTime", message }];
  if (growth > MOST_GROWTH) {
    return finding(
      `the plant ${grows(growth)}; shorten sampleTime to ${shown(sampleTime / (4 * Math.log(growth)), 1)} s or less`,
    );
  }
  const swing = poles.find(
    (pole) => modulus(pole) > 0.5 && dampingOf(pole) < RESONANT && argument(pole) > (2 * Math.PI) / SAMPLES_A_SWING,
  );
  if (swing) {
    const samples = (2 * Math.PI) / argument(swing);
    return finding(
      `a resonance of the plant gets only ${shown(samples, 2)} samples a swing; shorten sampleTime to ${shown((samples * sampleTime) / 10, 1)} s or less`,
    );
  }
  if (growth > 0 && growth < FORGETFUL) {
    return finding(
      `the plant settles within one sample, so the controller sees none of its dynamics; shorten sampleTime to ${shown(sampleTime / (-5 * Math.log(growth)), 1)} s or less`,
    );
  }
  const rates = linear.poles
    .filter(({ of }) => of === "controller")
    .map((pole) => Math.hypot(Math.log(pole.magnitude), argument(pole)));
  const quickest = 1 / Math.max(0, ...rates);
  if (!(quickest > MOST_SAMPLES && quickest < 1e9)) return [];
  return finding(
    `even the loop's quickest mode takes ${shown(quickest, 2)} samples, so the horizon sees little of it; lengthen sampleTime to about ${shown((quickest * sampleTime) / 20, 1)} s`,
  );
}

export function timingFindings(subject: Subject): Finding[] {
  return [...horizonFindings(subject), ...sampleTimeFindings(subject)];
}
