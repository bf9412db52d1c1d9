// Every way of changing a running controller is one of these messages, whatever carried it.
import type { Limits } from "../controller/types.js";
import type { PlantChange, StagePlant, WeightsChange } from "../solver/adjustable/changes.js";

/** A value for each signal in the model's order, or for some of them by name. */
export type Values = ArrayLike<number> | Readonly<Record<string, number>>;

/** At the device's sample `seq`, `step` samples after the next one, or at the sample nearest an ISO 8601 `time`. */
export type When = { seq: number } | { step: number } | { time: string };

/** What is given beside `preview` takes effect at the next sample. `preview` replaces the one given before. */
export type WithPreview<Parts> = Parts & { preview?: (Parts & When)[] };

export interface ReferenceParts {
  state?: Values;
  output?: Values;
  input?: Values;
}

export type ReferencesMessage = WithPreview<ReferenceParts>;
export type LimitsMessage = WithPreview<Limits>;

/** Of the disturbances, or of the inputs' prices. */
export type ForecastMessage = WithPreview<{ value?: Values }>;

/** By input: a value to go to, `true` to hold the present one, or `false` or `null` to hand it back. */
export type ManualMessage = Readonly<Record<string, number | boolean | null>>;

export interface ChangeMessages {
  reference: ReferencesMessage;
  limits: LimitsMessage;
  disturbances: ForecastMessage;
  prices: ForecastMessage;
  weights: WeightsChange;
  plant: PlantChange;
  plantAhead: readonly StagePlant[];
  manual: ManualMessage;
  stop: true;
}

export type ChangeKind = keyof ChangeMessages;

/** An object with one key: the kind, which is also the change's MQTT topic and the type of its record in a log. */
export type Change = { [Kind in ChangeKind]: Record<Kind, ChangeMessages[Kind]> }[ChangeKind];

export const CHANGE_KINDS = [
  "reference",
  "limits",
  "disturbances",
  "prices",
  "weights",
  "plant",
  "plantAhead",
  "manual",
  "stop",
] as const satisfies readonly ChangeKind[];

export function kindOf(change: Change): ChangeKind {
  return Object.keys(change)[0] as ChangeKind;
}
