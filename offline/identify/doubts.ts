// What the data cannot support. Each message has its mend.
import { InputError } from "../../src/errors.js";
import { indices } from "../algebra/matrices.js";
import type { Names } from "./data/columns.js";
import type { Experiments } from "./data/experiments.js";
import { likenesses } from "./data/likeness.js";
import { countMoves, heldOutSpread, watchedRows, type DataRecord } from "./data/record.js";
import { unitOf, type FittedPlant } from "./plant.js";
import { settlingTime, strengthsOf } from "./responses.js";
import type { Findings, OutputFit, Signal } from "./types.js";
import { listed, percent, rounded } from "./wording.js";

/** The share of a drive's variance that the others explain, above which they moved together, and as one. */
const ALIKE = { doubt: 0.9, refusal: 0.998 };
/** In percent. A step that is only assumed must explain far more than one that is seen. */
const FIT = { poor: 65, none: 10, ofAssumedStep: 70 };
/** A path matters if it has this share of the strongest effect on its output. */
const MATTERS = 0.2;
/** A gain is loose if its interval reaches this share of it. */
const LOOSE = 0.25;
/** A response that is within this share of its end has settled. */
const SETTLED = 0.07;
const EXCITE = "`trimtab excite` makes such a test";

function neverMoved({ inputs }: Names): InputError {
  const names = listed(inputs.map(({ name }) => name));
  return new InputError(
    `${names} never moved, so the data cannot show any effect: record a test in which each input steps (${EXCITE}). ` +
      "If the step came just before the first row, give the earlier values with --before",
  );
}

/** Throws if the drives cannot be told apart at all. */
export function doubtsOfDrives(record: DataRecord, names: Names): string[] {
  const all = [...names.inputs, ...names.disturbances].map(({ name }) => name);
  const moved = indices(all.length).filter((j) => countMoves(record, j) > 0);
  if (!moved.some((j) => j < names.inputs.length)) throw neverMoved(names);
  const doubts = indices(all.length)
    .filter((j) => !moved.includes(j))
    .map((j) => {
      const outcome =
        j < names.inputs.length ? `the model holds it at ${record.drives[j].low}` : "the model ignores it";
      return `${all[j]} never moved, so its effect is unknown, and ${outcome}: add a test in which it moves`;
    });

  const shares = likenesses(record, moved);
  const above = (share: number): string[] => moved.filter((_, n) => shares[n] > share).map((j) => all[j]);
  const together = (group: string[]): string =>
    `${listed(group.length > 1 ? group : moved.map((j) => all[j]))} moved together`;
  const mend = `move them one at a time, or independently (${EXCITE})`;
  if (above(ALIKE.refusal).length > 0) {
    throw new InputError(`${together(above(ALIKE.refusal))}, so their effects cannot be told apart: ${mend}`);
  }
  if (above(ALIKE.doubt).length > 0)
    doubts.push(`${together(above(ALIKE.doubt))} for the most part, so their effects may be mixed up: ${mend}`);
  return doubts;
}

function doubtsOfPaths(plant: FittedPlant, findings: Findings): string[] {
  const { record, responses } = plant;
  const { sampleTime, outputs, paths } = findings;
  const drives = [...findings.inputs, ...findings.disturbances];
  const [unsettled, rising, loose]: string[][] = [[], [], []];
  let needed = 0;
  strengthsOf(plant).forEach((strengths, i) =>
    responses[i].forEach((response, j) => {
      if (!response || strengths[j] < MATTERS * Math.max(...strengths)) return;
      const name = `${drives[j].name} → ${outputs[i].name}`;
      const { gain } = paths.find(({ from, to }) => from === drives[j].name && to === outputs[i].name)!;
      const settling = settlingTime(response, SETTLED);
      // A path with no lasting effect has a gain near zero, which is known well enough if it is small beside its peak.
      const size = response.integrates ? Math.abs(gain.value) : strengths[j] * unitOf(record, i, j);
      if (response.integrates && countMoves(record, j) < 2) rising.push(name);
      else if (settling > watchedRows(record, j)) {
        unsettled.push(name);
        needed = Math.max(needed, rounded(1.5 * settling * sampleTime, 2));
      } else if (!(gain.high - gain.value < LOOSE * size)) loose.push(name);
    }),
  );
  const say = (names: string[], text: (list: string) => string): string[] =>
    names.length > 0 ? [text(listed(names))] : [];
  return [
    ...say(
      unsettled,
      (list) =>
        `the test was too short for ${list} to settle, so the gain is extrapolated: hold a step for ${needed} s`,
    ),
    ...say(
      rising,
      (list) =>
        `${list} did not settle, and is taken to integrate, but the test may just be too short: step the input back, and record for longer`,
    ),
    ...say(
      loose,
      (list) =>
        `the gain of ${list} is uncertain by over ${100 * LOOSE}%: use larger steps, longer holds or a longer test`,
    ),
  ];
}

/** Throws if the inputs explain nothing. */
export function doubtsOfFit(plant: FittedPlant, findings: Findings, isStepAssumed: boolean): string[] {
  const { inputs, outputs } = findings;
  const { record, responses } = plant;
  const judged = outputs.map(({ fit, heldOutFit }) => Math.min(fit, heldOutFit ?? fit));
  const isDriven = responses.map((row) => row.slice(0, inputs.length).some(Boolean));
  // Anything slow can be bent to follow a drifting output a little, but then does no better than a constant afterwards.
  const isChance = ({ heldOutFit }: OutputFit, i: number): boolean =>
    heldOutFit !== null && judged[i] < FIT.poor && 100 - heldOutFit > (100 - FIT.none) * heldOutSpread(record, i);
  const best = Math.max(...judged.filter((_, i) => isDriven[i] && !isChance(outputs[i], i)));
  if (isStepAssumed && best < FIT.ofAssumedStep) throw neverMoved(findings);
  if (best < FIT.none) {
    throw new InputError(
      `the fit is too poor for a model: ${listed(inputs.map(({ name }) => name))} had no effect on ` +
        `${listed(outputs.map(({ name }) => name))} that stands out from the noise. Check the columns and any --structure, then use larger and longer steps`,
    );
  }
  const idle = inputs.filter((_, j) => countMoves(record, j) > 0 && responses.every((row) => !row[j]));
  return [
    ...idle.map(
      ({ name }) =>
        `${name} had no effect above the noise, so the model leaves it alone: step it further, or for longer`,
    ),
    ...outputs.flatMap(({ name }, i) => {
      if (record.outputs[i].high === record.outputs[i].low)
        return `${name} never moved, so the model does not control it: check its sensor`;
      if (!isDriven[i])
        return `no input had an effect on ${name} above the noise, so the model does not control it: use larger steps`;
      if (judged[i] >= FIT.poor) return [];
      const where = judged[i] < outputs[i].fit ? " on rows that were not fitted" : "";
      const mend =
        "use larger steps if it is noisy, a narrower range if it is not linear, and add any missing cause with --disturbances";
      return `the fit of ${name} is poor, at ${percent(judged[i])}${where}: ${mend}`;
    }),
    ...doubtsOfPaths(plant, findings),
  ];
}

/** On the text link nothing but their number would tell a device that its signals have changed places. */
export function doubtsOfDevice({ names, rig }: Experiments, stride: number): string[] {
  if (!rig) return [];
  const list = (signals: Signal[]): string => signals.map(({ name }) => name).join(", ") || "none";
  const roles = (["inputs", "outputs", "disturbances"] as const).filter(
    (role) => list(rig[role]) !== list(names[role]),
  );
  const changes = [
    ...roles.map((role) => `its ${role} are ${list(rig[role])}`),
    ...(stride > 1 ? [`it samples every ${rig.sampleTime} s`] : []),
  ];
  const mend = "change the device to match before you run it";
  return changes.length > 0
    ? [`the model does not suit the device that was tested, as ${listed(changes)}: ${mend}`]
    : [];
}
