// What changes in the course of a scenario: references, disturbances, limits and prices, as written or from tables.
import type { ReferenceChange, Scenario, ValueChange } from "../../src/controller/description.js";
import type { Setting } from "../plant/dynamics.js";
import { LIMIT_GROUPS, limitChanges } from "./limit-changes.js";
import { readSchedules, type Series } from "./schedule-tables.js";
import type { WrittenScenario } from "./schema/scenario.js";
import { toVector, type Dimension, type Dimensions } from "./shapes.js";
import type { Signals } from "./signals.js";

type Schedules = Pick<Scenario, "reference" | "disturbances" | "limits" | "prices" | "forecast">;

const PARTS = ["state", "output", "input"] as const;

type Columns = (group: keyof Signals, key: Series["key"]) => Series[];

/** For each kind of value, its signals, and the keys of its columns in a table. */
const VALUES = {
  disturbances: { group: "disturbances", actual: "", told: "forecast" },
  prices: { group: "inputs", actual: "price", told: "priceForecast" },
} as const;

export function buildSchedules(scenario: WrittenScenario, signals: Signals, setting: Setting): Schedules {
  const tables = readSchedules(scenario.tables ?? [], signals, setting);
  const columns: Columns = (group, key) => tables.filter((series) => series.group === group && series.key === key);
  const starts = {
    disturbances: setting.operatingPoint.disturbance ?? signals.disturbances.map(() => 0),
    prices: signals.inputs.map(({ price = 0 }) => price),
  };
  const forecast: Schedules["forecast"] = {};
  const [disturbances, prices] = (["disturbances", "prices"] as const).map((key) => {
    const { group, ...keys } = VALUES[key];
    const dimension = setting.dimensions[group];
    const actual = merged(starts[key], valueChanges(key, scenario[key], dimension), columns(group, keys.actual));
    const [written, read] = [scenario.forecast?.[key], columns(group, keys.told)];
    const told = written ? valueChanges(`forecast.${key}`, written, dimension) : actual;
    if (written || read.length > 0) forecast[key] = merged(starts[key], told, read);
    return actual;
  });
  const fromTables = tables.flatMap((series) => limitsIn(series, signals));
  const limits = limitChanges([...(scenario.limits ?? []), ...fromTables], signals);
  return {
    reference: references(scenario.reference, columns, setting),
    disturbances,
    ...(limits.length > 0 && { limits }),
    ...(prices.length > 0 && { prices }),
    ...((forecast.disturbances ?? forecast.prices) && { forecast }),
  };
}

function valueChanges(key: string, changes: ValueChange[] | undefined, dimension: Dimension): ValueChange[] {
  return inOrder(key, changes, (place, { step, value }) => ({
    step,
    value: toVector(`${place}.value`, value, dimension),
  }));
}

function references(given: ReferenceChange[] | undefined, columns: Columns, setting: Setting): ReferenceChange[] {
  const written = inOrder("reference", given, (place, change) => referenceChange(place, change, setting.dimensions));
  const read = PARTS.flatMap((part) => {
    const series = columns(`${part}s`, "reference");
    const own = written.flatMap(({ step, [part]: value }) => (value ? [{ step, value }] : []));
    const changes = series.length > 0 ? merged(setting.operatingPoint[part], own, series) : [];
    return changes.map(({ step, value }) => ({ step, [part]: value }));
  });
  return [...written, ...read].sort((a, b) => a.step - b.step);
}

/** The sort is stable, so of two changes at one step the later one in the file wins. */
export function inOrder<Event extends { step: number }>(
  key: string,
  events: Event[] | undefined,
  check: (place: string, event: Event) => Event,
): Event[] {
  return (events ?? []).map((event, i) => check(`scenario.${key}[${i}]`, event)).sort((a, b) => a.step - b.step);
}

function referenceChange(place: string, written: ReferenceChange, dimensions: Dimensions): ReferenceChange {
  const change: ReferenceChange = { step: written.step };
  for (const part of PARTS) {
    if (written[part]) change[part] = toVector(`${place}.${part}`, written[part], dimensions[`${part}s`]);
  }
  return change;
}

/** A signal that has a column follows it, and the others follow the written changes. */
function merged(start: number[], written: ValueChange[], columns: Series[]): ValueChange[] {
  if (columns.length === 0) return written;
  const unread = [...start.keys()].filter((index) => !columns.some((series) => series.index === index));
  const events = [
    ...written.map(({ step, value }) => ({ step, entries: unread.map((index) => [index, value[index]]) })),
    ...columns.flatMap(({ index, points }) => points.map(({ step, value }) => ({ step, entries: [[index, value]] }))),
  ];
  const changes: ValueChange[] = [];
  for (const { step, entries } of events.sort((a, b) => a.step - b.step)) {
    if (changes.at(-1)?.step !== step) changes.push({ step, value: [...(changes.at(-1)?.value ?? start)] });
    for (const [index, value] of entries) changes.at(-1)!.value[index] = value;
  }
  return changes;
}

function limitsIn({ group, index, key, points, place }: Series, signals: Signals): Parameters<typeof limitChanges>[0] {
  if (!/^(min|max)/.test(key) || !LIMIT_GROUPS.some((limited) => limited === group)) return [];
  const changed = points.filter(({ value }, i) => value !== points[i - 1]?.value);
  return changed.map(({ step, value }) => {
    return { step, place: `${place}, at step ${step}`, [group]: [{ name: signals[group][index].name, [key]: value }] };
  });
}
