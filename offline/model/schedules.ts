// What changes in the course of a scenario: references, disturbances, limits and prices, as written or from tables.
import type { ReferenceChange, Scenario, ValueChange } from "../../src/controller/description.js";
import type { Setting } from "../plant/dynamics.js";
import { LIMIT_GROUPS, limitChanges } from "./limit-changes.js";
import { readSchedules, type Series } from "./schedule-tables.js";
import type { WrittenScenario } from "./schema/scenario.js";
import { toVector, type Dimensions } from "./shapes.js";
import type { Signals } from "./signals.js";

type Schedules = Pick<Scenario, "reference" | "disturbances" | "limits" | "prices" | "forecast">;

const PARTS = ["state", "output", "input"] as const;

export function buildSchedules(scenario: WrittenScenario, signals: Signals, setting: Setting): Schedules {
  const { dimensions, operatingPoint } = setting;
  const tables = readSchedules(scenario.tables ?? [], signals, setting);
  const columns = (group: keyof Signals, key: Series["key"]): Series[] =>
    tables.filter((series) => series.group === group && series.key === key);
  const values = (key: "disturbances" | "prices", start: number[]): { actual: ValueChange[]; told?: ValueChange[] } => {
    const group = key === "prices" ? "inputs" : key;
    const checked = (place: string, changes?: ValueChange[]): ValueChange[] =>
      inOrder(place, changes, (own, { step, value }) => ({
        step,
        value: toVector(`${own}.value`, value, dimensions[group]),
      }));
    const actual = merged(start, checked(key, scenario[key]), columns(group, key === "prices" ? "price" : ""));
    const [written, read] = [scenario.forecast?.[key], columns(group, key === "prices" ? "priceForecast" : "forecast")];
    if (!written && read.length === 0) return { actual };
    return { actual, told: merged(start, written ? checked(`forecast.${key}`, written) : actual, read) };
  };
  const disturbances = values("disturbances", operatingPoint.disturbance ?? signals.disturbances.map(() => 0));
  const prices = values(
    "prices",
    signals.inputs.map(({ price = 0 }) => price),
  );
  const forecast = {
    ...(disturbances.told && { disturbances: disturbances.told }),
    ...(prices.told && { prices: prices.told }),
  };
  const limits = limitChanges(
    [...(scenario.limits ?? []), ...tables.flatMap((series) => limitsIn(series, signals))],
    signals,
  );

  let reference = inOrder("reference", scenario.reference, (place, change) =>
    referenceChange(place, change, dimensions),
  );
  for (const part of PARTS.filter((part) => columns(`${part}s`, "reference").length > 0)) {
    const written = reference.flatMap(({ step, [part]: value }) => (value ? [{ step, value }] : []));
    const changes = merged(operatingPoint[part], written, columns(`${part}s`, "reference"));
    reference = [...reference, ...changes.map(({ step, value }) => ({ step, [part]: value }))].sort(
      (a, b) => a.step - b.step,
    );
  }
  return {
    reference,
    disturbances: disturbances.actual,
    ...(limits.length > 0 && { limits }),
    ...(prices.actual.length > 0 && { prices: prices.actual }),
    ...((disturbances.told ?? prices.told) && { forecast }),
  };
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
    ...written.flatMap(({ step, value }) => unread.map((index) => ({ step, index, value: value[index] }))),
    ...columns.flatMap(({ index, points }) => points.map(({ step, value }) => ({ step, index, value }))),
  ];
  const changes: ValueChange[] = [];
  for (const step of written.map((change) => change.step)) events.push({ step, index: -1, value: 0 });
  for (const { step, index, value } of events.sort((a, b) => a.step - b.step)) {
    if (changes.at(-1)?.step !== step) changes.push({ step, value: [...(changes.at(-1)?.value ?? start)] });
    if (index >= 0) changes.at(-1)!.value[index] = value;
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
