// A scenario's changes of limits, checked as `setLimits` would check them when they fall due.
import type { ScenarioLimitChange } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import type { WrittenScenario } from "./schema/scenario.js";
import { checkOrder, indexByName, type Signals } from "./signals.js";

type Written = NonNullable<WrittenScenario["limits"]>[number];
type Bounds = Partial<Record<"min" | "max" | "minMove" | "maxMove", number | null>>;

const KINDS = { inputs: "an input", states: "a state", outputs: "an output", constraints: "a constraint" } as const;
export const LIMIT_GROUPS = Object.keys(KINDS) as (keyof typeof KINDS)[];

/** A change that comes from a table has its own `place`. */
export function limitChanges(written: (Written & { place?: string })[], signals: Signals): ScenarioLimitChange[] {
  const inForce = new Map<object, Bounds>();
  const sorted = [...written.entries()].sort(([, a], [, b]) => a.step - b.step);
  return sorted.map(([at, entry]) => {
    const change: ScenarioLimitChange = { step: entry.step };
    for (const group of LIMIT_GROUPS) {
      const given = entry[group];
      if (!given) continue;
      const list = `${entry.place ?? `scenario.limits[${at}]`}.${group}`;
      change[group] = Object.entries<Bounds & { name?: string }>(given).map(([label, { name, ...bounds }]) => {
        const place = Array.isArray(given) ? `${list}[${label}]` : `${list}.${label}`;
        const wanted = Array.isArray(given) ? name : label;
        const index = wanted === undefined ? Number(label) : indexByName(place, wanted, signals[group], KINDS[group]);
        const signal = signals[group][index];
        if (!signal) throw new InputError(`${place}: the model has only ${signals[group].length} ${group}; remove it`);
        inForce.set(signal, { ...(inForce.get(signal) ?? signal), ...bounds });
        check(place, inForce.get(signal)!);
        return { name: signal.name, ...bounds };
      });
    }
    return change;
  });
}

function check(place: string, { min = null, max = null, minMove = null, maxMove = null }: Bounds): void {
  checkOrder(place, ["min", min], ["max", max]);
  checkOrder(place, ["minMove", minMove], ["maxMove", maxMove]);
}
