// scenario.tables: schedules that are read from the columns of a file.
import { InputError } from "../../src/errors.js";
import type { Setting } from "../plant/dynamics.js";
import type { Table } from "../tables/table.js";
import { readTextTable } from "../tables/text.js";
import { findTimeColumn, secondsOf } from "../tables/times.js";
import type { WrittenScenario } from "./schema/scenario.js";
import type { Signals } from "./signals.js";
import { likelyMeant, quoted } from "./wording.js";

type WrittenTable = NonNullable<WrittenScenario["tables"]>[number];

/** What can be scheduled for each kind of signal, as `name.key`. A disturbance's own value goes by its name alone. */
const KEYS = {
  disturbances: ["", "forecast"],
  inputs: ["price", "priceForecast", "reference", "min", "max", "minMove", "maxMove"],
  outputs: ["reference", "min", "max"],
  states: ["reference", "min", "max"],
  constraints: ["min", "max"],
} as const;
const MOST_VALUES = 1_000_000;
/** A time this share of a sample after it still counts as that sample's. */
const LATENESS = 1e-3;

interface Schedule {
  label: string;
  group: keyof typeof KEYS;
  index: number;
  key: (typeof KEYS)[keyof typeof KEYS][number];
}

export interface Series extends Schedule {
  place: string;
  /** In order. Each holds until the next. */
  points: { step: number; value: number }[];
}

export function readSchedules(tables: WrittenTable[], signals: Signals, setting: Setting): Series[] {
  const groups = (Object.keys(KEYS) as Schedule["group"][]).filter(
    (group) => group !== "states" || !setting.hidesStates,
  );
  const schedules = groups.flatMap((group) =>
    signals[group].flatMap(({ name }, index) =>
      KEYS[group].map((key) => ({ label: key ? `${name}.${key}` : name, group, index, key })),
    ),
  );
  const all: Series[] = [];
  tables.forEach((written, i) => {
    try {
      for (const series of readTable(written, schedules, setting.sampleTime)) {
        if (all.some(({ label }) => label === series.label))
          throw new InputError(`${series.label} has two columns: keep one`);
        all.push(series);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // The table reader also serves commands, and names their flags.
      const message = error.message.replaceAll("--time-unit", "timeUnit").replaceAll("--decimal", "decimal:");
      throw new InputError(`scenario.tables[${i}]: ${message}`);
    }
  });
  return all;
}

function readTable(
  { file, columns, time, timeUnit, decimal }: WrittenTable,
  schedules: Schedule[],
  period: number,
): Series[] {
  const table = readTextTable(file, { decimal });
  const loosely = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
  const named = (label: string): Schedule | undefined =>
    schedules.find((schedule) => schedule.label === label) ??
    schedules.find((schedule) => loosely(schedule.label) === loosely(label));
  const all = [...table.columns.entries()];
  const given = columns && Object.entries(columns).map(([label, column]) => [table.find(column), label] as const);
  const taken = given?.map(([column]) => column) ?? all.filter(([, { name }]) => named(name)).map(([column]) => column);
  const counter = time === undefined && table.has("step") ? table.find("step") : undefined;
  const clock = time === undefined ? findTimeColumn(table, taken) : table.find(time);
  const isClock = (column: number, name: string): boolean =>
    [counter, clock].includes(column) || /^(date|time)$/i.test(name);
  const wanted =
    given ??
    all.filter(([i, { name }]) => taken.includes(i) || !isClock(i, name)).map(([i, { name }]) => [i, name] as const);
  if (wanted.length === 0) throw new InputError(`${file} has no schedule: add a column such as ${examples(schedules)}`);
  if (wanted.length * table.length > MOST_VALUES) {
    throw new InputError(`${file} has over ${MOST_VALUES.toLocaleString("en")} values to schedule: use fewer rows`);
  }
  const steps = stepsOf(table, counter ?? clock, counter === undefined ? { period, timeUnit } : undefined);
  return wanted.map(([column, label]) => {
    const schedule = named(label);
    if (!schedule) throw new InputError(unknownSchedule(file, label, schedules, given !== undefined));
    const values = table.numbers(column);
    const points = steps.flatMap((step, row) => (Number.isNaN(values[row]) ? [] : [{ step, value: values[row] }]));
    if (points.length === 0)
      throw new InputError(`${file}: ${table.label(column)} has no numbers: fill it, or leave it out`);
    return { ...schedule, place: file, points };
  });
}

/** The first sample at or after each row's time, where the first row's is 0. Without `timed`, the column counts steps. */
function stepsOf(table: Table, column: number | undefined, timed?: { period: number; timeUnit?: string }): number[] {
  if (column === undefined) return Array.from({ length: table.length }, (_, row) => row);
  const samples = timed
    ? secondsOf(table, column, timed.timeUnit).map((time) => time / timed.period)
    : table.numbers(column);
  return Array.from(samples, (sample, row) => {
    if (!(sample >= (samples[row - 1] ?? 0))) throw table.badCell(row, column, "is missing, or before the row above");
    if (!(sample < Number.MAX_SAFE_INTEGER)) throw table.badCell(row, column, "is too far off");
    return Math.ceil(sample - LATENESS) + 0;
  });
}

function examples(schedules: Schedule[]): string {
  const first = (key: Schedule["key"]): string[] =>
    schedules
      .filter((one) => one.key === key)
      .slice(0, 1)
      .map(({ label }) => quoted(label));
  return (["", "price", "min"] as const).flatMap(first).join(" or ");
}

function unknownSchedule(file: string, label: string, schedules: Schedule[], isMapped: boolean): string {
  const meant = likelyMeant(
    label,
    schedules.map((schedule) => schedule.label),
  );
  const mend = meant ? `did you mean ${quoted(meant)}?` : `schedules have names such as ${examples(schedules)}`;
  if (isMapped) return `columns names ${quoted(label)}, which is no schedule: ${mend}`;
  return `${file}: the column ${quoted(label)} is no schedule (${mend}); rename it, or pick the columns with columns`;
}
