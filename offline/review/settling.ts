// Where the loop comes to rest: under each reference of the scenario, and under a load on each input.
import { channelsOf, type Channel } from "../../src/controller/channels.js";
import type { ModelDescription, ReferenceChange, Scenario } from "../../src/controller/description.js";
import { dot } from "../../src/plant/dot.js";
import type { TraceRow } from "../../src/plant/trace.js";
import { indices } from "../algebra/matrices.js";
import { heldOutputs } from "../design/held.js";
import { named, shown, withUnit, type Finding } from "./finding.js";
import { flightOf } from "./flights.js";
import type { Subject } from "./subject.js";

const MOST_REFERENCES = 12;
/** A signal is at its reference within this share of the step, and at rest if it moves by less than a tenth of that. */
const REACHED = 0.05;
/** An unstable plant's targets keep its inputs 1% of their range inside their limits. */
const ON_LIMIT = 0.011;
/** The load on an input, as a share of its range. */
const LOAD = 0.02;

export interface Rest {
  /** The step of the scenario at which the reference is set. */
  step: number;
  signal: string;
  reference: number;
  /** `null` if it had not come to rest. */
  settlesAt: number | null;
  /** The limits that it rests against, as keys. */
  against: string[];
}

export interface LoadOffset {
  input: string;
  load: number;
  /** How far the load moves each weighted signal for good. */
  offsets: { signal: string; offset: number }[];
}

type Tracked = { part: "state" | "output"; index: number; name: string; unit: string };

function trackedOf({ model }: Subject): Tracked[] {
  const { description, weights } = model;
  const held = heldOutputs(model);
  const outputs = description.outputs.flatMap(({ name, unit }, index) =>
    weights.output[index][index] > 0 || held.includes(index) ? [{ part: "output" as const, index, name, unit }] : [],
  );
  const states = description.states.flatMap(({ name, unit }, index) =>
    weights.state[index][index] > 0 ? [{ part: "state" as const, index, name, unit }] : [],
  );
  // A held output decides the states, whatever their references.
  return held.length > 0
    ? outputs
    : [...outputs, ...states.filter(({ name }) => !outputs.some((output) => output.name === name))];
}

function valueOf(
  { kind, index }: Channel,
  { constraints }: ModelDescription,
  { state = [], output = [], input }: TraceRow,
): number {
  if (kind === "constraint") return dot(constraints[index].input, input) + dot(state, constraints[index].state);
  return kind === "move" ? NaN : { input, state, output }[kind][index];
}

function limitsAgainst(model: ModelDescription, row: TraceRow): string[] {
  return channelsOf(model).flatMap((channel, place) => {
    const [min, max] = [row.limits?.min[place] ?? channel.min, row.limits?.max[place] ?? channel.max];
    const value = valueOf(channel, model, row);
    const near = Number.isFinite(max - min) ? ON_LIMIT * (max - min) : 1e-6 * Math.abs(value) + 1e-12;
    const side = value >= max - near ? "max" : value <= min + near ? "min" : null;
    return side ? [`${channel.kind}s[${channel.index}].${side}`] : [];
  });
}

/** The scenario as it stands at `step`, from its start and for ever. */
function frozenAt({ scenario, settling }: Subject, step: number): Scenario {
  const atOnce = <Change extends { step: number }>(changes: Change[] = []): Change[] =>
    changes.filter((change) => change.step <= step).map((change) => ({ ...change, step: 0 }));
  const { reference, disturbances, limits, prices } = scenario;
  return {
    ...scenario,
    steps: 2 * settling,
    kicks: [],
    reference: atOnce<ReferenceChange>(reference),
    disturbances: atOnce(disturbances),
    limits: limits && atOnce(limits),
    prices: prices && atOnce(prices),
  };
}

function restsOf(subject: Subject, tracked: Tracked[]): { rest: Rest; signal: Tracked; isReached: boolean }[] {
  const { compiled, controller, scenario, settling } = subject;
  const steps = [...new Set(scenario.reference.map(({ step }) => step))];
  const spread = steps.filter((_, k) => k % Math.ceil(steps.length / MOST_REFERENCES) === 0);
  return spread.flatMap((step) => {
    const { rows, diverged } = flightOf(controller, frozenAt(subject, step));
    const [last, earlier] = [rows[rows.length - 1], rows[Math.max(0, rows.length - Math.ceil(settling / 2))]];
    return tracked.flatMap((signal) => {
      const { part, index, name } = signal;
      const at = (row: TraceRow): number => row[part]?.[index] ?? NaN;
      const reference = last.reference[part][index];
      const stride = Math.max(
        Math.abs(reference - at(rows[0])),
        Math.abs(reference - compiled.model.operatingPoint[part][index]),
      );
      if (!(stride > 0)) return [];
      const isAtRest = !diverged && Math.abs(at(last) - at(earlier)) < (REACHED / 10) * stride;
      const rest = {
        step,
        signal: name,
        reference,
        settlesAt: isAtRest ? at(last) : null,
        against: limitsAgainst(compiled.model, last),
      };
      return [{ rest, signal, isReached: Math.abs(at(last) - reference) <= REACHED * stride }];
    });
  });
}

function loadOffsetsOf(subject: Subject, tracked: Tracked[]): LoadOffset[] {
  const { compiled, controller, inputSizes } = subject;
  const scenario = frozenAt(subject, 0);
  const endOf = (inputBias: number[]): TraceRow | undefined => {
    const { rows, diverged } = flightOf(controller, { ...scenario, inputBias });
    return diverged ? undefined : rows.at(-1);
  };
  const unloaded = endOf([]);
  return compiled.model.inputs.flatMap(({ name, min }, i) => {
    const size = LOAD * (inputSizes[i] || 1);
    // A heater at rest on 0% can answer only a load that cools.
    const load = unloaded && min !== null && unloaded.input[i] - size < min ? -size : size;
    const loaded = unloaded && endOf(indices(inputSizes.length).map((j) => (i === j ? load : 0)));
    if (!loaded) return [];
    const offsets = tracked.map(({ part, index, name }) => ({
      signal: name,
      offset: (loaded[part]?.[index] ?? 0) - (unloaded[part]?.[index] ?? 0),
    }));
    return [{ input: name, load, offsets }];
  });
}

function missFinding({ model }: Subject, { step, reference, settlesAt, against }: Rest, signal: Tracked): Finding[] {
  if (settlesAt === null) return [];
  const miss = `${named(signal)} settles at ${withUnit(settlesAt, signal.unit)}, and not at its reference of ${shown(reference, 6)} from step ${step}`;
  if (against.length > 0) {
    const message = `the limits cannot reach a reference: ${miss}, against ${against.join(" and ")}; widen that limit, or change scenario.reference`;
    return [{ topic: "references", key: against[0], message }];
  }
  const [key, advice] = model.offsetFree
    ? [`weights.${signal.part}`, `it is traded against the other costs, so raise weights.${signal.part}`]
    : ["offsetFree", "set offsetFree, or give references at which the plant can rest, the input's included"];
  return [{ topic: "offset", key, message: `a steady offset stays: ${miss}; ${advice}` }];
}

export function reviewSettling(subject: Subject): { references: Rest[]; loads: LoadOffset[]; findings: Finding[] } {
  const tracked = trackedOf(subject);
  if (!subject.linear.stable || tracked.length === 0) return { references: [], loads: [], findings: [] };
  const rests = restsOf(subject, tracked);
  const misses = tracked.flatMap((signal) =>
    rests
      .filter((one) => one.signal === signal && !one.isReached)
      .flatMap(({ rest }) => missFinding(subject, rest, signal))
      .filter((finding, k, all) => all.findIndex(({ key }) => key === finding.key) === k),
  );
  const message =
    "without offsetFree, a load or a wrong gain may leave the steady offsets that are listed; set offsetFree to remove them";
  const notes: Finding[] = subject.model.offsetFree
    ? []
    : [{ topic: "offset", key: "offsetFree", message, isNote: true }];
  return {
    references: rests.map(({ rest }) => rest),
    loads: loadOffsetsOf(subject, tracked),
    findings: [...misses, ...notes],
  };
}
