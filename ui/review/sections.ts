// A review as headed tables, which the terminal and the report both show.
import type { Review } from "../../offline/review/review.js";
import { formatDuration, formatNumber } from "../report/format.js";
import type { Section } from "../report/types.js";

/** Beyond these, the report and the JSON have the rest. */
export interface Room {
  poles: number;
  columns: number;
}

const orElse = (value: number | null, shown: (value: number) => string, otherwise: string): string =>
  value === null ? otherwise : shown(value);
const factor = (value: number): string => `× ${formatNumber(value)}`;
export const percent = (share: number): string => `${formatNumber(100 * share, 2)}%`;

function poleSection({ poles }: Review, room: Room): Section {
  const worst = poles.reduce((least, pole) => (pole.damping < least.damping ? pole : least), poles[0]);
  const rows = poles
    .filter((pole, k) => k < room.poles || pole === worst)
    .map((pole) => [
      pole.of,
      formatNumber(pole.real, 5) + (pole.imaginary > 0 ? ` ± ${formatNumber(pole.imaginary, 4)}i` : ""),
      formatNumber(pole.damping, 2),
      orElse(pole.timeConstantSeconds, formatDuration, "no decay"),
      orElse(pole.periodSeconds, formatDuration, ""),
    ]);
  const text =
    rows.length < poles.length
      ? `The slowest and the least damped of ${poles.length}, while no limit binds.`
      : "While no limit binds.";
  return { title: "Poles", text, table: { columns: ["of the", "z", "damping", "time constant", "period"], rows } };
}

function marginSection({ margins, stable }: Review): Section {
  const rows = margins.map(({ input, gainUp, gainDown, phaseDegrees, delaySeconds, peakSensitivity }) => [
    input,
    orElse(gainUp, factor, "any"),
    orElse(gainDown, factor, "any"),
    orElse(phaseDegrees, (value) => `${formatNumber(value)}°`, "any"),
    orElse(delaySeconds, formatDuration, "any"),
    orElse(peakSensitivity, formatNumber, ""),
  ]);
  const columns = ["input", "gain up", "gain down", "phase", "delay", "peak sensitivity"];
  if (!stable) return { title: "Margins", text: "None: the loop is unstable." };
  return {
    title: "Margins",
    text: "With the loop broken at one input, and the others closed.",
    table: { columns, rows },
  };
}

function noiseSection({ noise, sensors }: Review): Section {
  const rows = noise.map(({ input, gains, deviation, shareOfRange }) => {
    const most = Math.max(...gains);
    const gain = most > 0 ? `${formatNumber(most)} from ${sensors[gains.indexOf(most)]}` : "0";
    return [input, gain, orElse(deviation, formatNumber, "no noise is stated"), orElse(shareOfRange, percent, "")];
  });
  const columns = ["input", "largest rms gain", "rms", "of its range"];
  return { title: "Noise", text: "What white noise on the sensors does to the inputs.", table: { columns, rows } };
}

function restSections({ references, loads }: Review, room: Room): Section[] {
  const rests = references.map(({ step, signal, reference, settlesAt, against }) => [
    `${step}`,
    signal,
    formatNumber(reference, 6),
    orElse(settlesAt, (value) => formatNumber(Math.abs(value) < 1e-9 ? 0 : value, 5), "not at rest"),
    against.join(", "),
  ]);
  const sizeOf = (k: number): number => Math.max(...loads.map(({ offsets }) => Math.abs(offsets[k].offset)));
  const shown = (loads[0]?.offsets ?? [])
    .map((_, k) => k)
    .sort((a, b) => sizeOf(b) - sizeOf(a))
    .slice(0, room.columns)
    .sort((a, b) => a - b);
  const offsets = loads.map(({ input, load, offsets }) => [
    input,
    formatNumber(load),
    ...shown.map((k) => formatNumber(Number(offsets[k].offset.toFixed(6)))),
  ]);
  return [
    {
      title: "References",
      text: "Each held for long, on the model itself.",
      table: { columns: ["from step", "signal", "reference", "settles at", "against"], rows: rests },
    },
    {
      title: "Steady offset",
      text: "How far a constant load on an input moves the weighted signals for good.",
      table: { columns: ["input", "load", ...shown.map((k) => loads[0].offsets[k].signal)], rows: offsets },
    },
  ];
}

function robustnessSection({ robustness: { trials, firstLost } }: Review): Section {
  const factors = (label: string, values?: number[]): string[] =>
    values ? [`${label} × ${values.map((value) => formatNumber(value)).join(", ")}`] : [];
  const errors = firstLost && [
    ...factors("gains", firstLost.gains),
    ...factors("dead times", firstLost.deadTimes),
    ...factors("speed", [firstLost.speed ?? 1]),
  ];
  const text =
    "Seeded plants, with gains, dead times and speed off by up to a share." +
    (firstLost ? ` With ${errors?.join("; ")}, the loop ${firstLost.how}.` : "");
  const rows =
    trials.length > 0 ? [["survived", ...trials.map(({ survived, plants }) => `${survived} of ${plants}`)]] : [];
  return {
    title: "Wrong plants",
    text,
    table: { columns: ["error", ...trials.map(({ error }) => percent(error))], rows },
  };
}

function searchSection({ search }: Review): Section {
  const { ranges, samples, hardest, medianWork, mostWork, mostWorkInScenario, leastMaxIterations, statuses } = search;
  const LABELS = { start: "", reference: "reference of ", input: "last ", disturbance: "" };
  const rows = ranges.flatMap(({ of, name, min, max }, k) =>
    min < max ? [[LABELS[of] + name, formatNumber(min, 4), formatNumber(max, 4), formatNumber(hardest[k], 4)]] : [],
  );
  const outcomes = Object.entries(statuses).map(([status, count]) => `${count} ${status}`);
  const text =
    `This is a search, and not a proof. Of ${samples} cold starts in these ranges (${outcomes.join(", ")}), the median took ` +
    `${medianWork} iterations and polish steps, and the hardest ${mostWork}. The scenario's hardest took ${mostWorkInScenario}. ` +
    `The least maxIterations that served them all is ${leastMaxIterations}.`;
  return {
    title: "The hardest sample",
    text,
    table: rows.length > 0 ? { columns: ["", "from", "to", "hardest at"], rows } : undefined,
  };
}

export function verdictOf({ findings }: Review): string {
  return findings.length === 0
    ? "nothing to mend"
    : `${findings.length} ${findings.length === 1 ? "finding" : "findings"}`;
}

/** All but the findings. A section with nothing to show is left out. */
export function sectionsOf(review: Review, room: Room): Section[] {
  return [
    poleSection(review, room),
    marginSection(review),
    noiseSection(review),
    ...restSections(review, room),
    robustnessSection(review),
    searchSection(review),
  ].filter(({ table }) => table?.rows.length !== 0);
}
