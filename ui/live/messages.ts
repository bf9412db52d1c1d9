// What passes from the loops to the live page. A number that is unknown or infinite arrives there as null.
import type { LoopSummary } from "../../src/loop/loop-options.js";
import type { PanelTitle } from "../panels.js";

export type Cell = number | null;

export type FieldRole = "reference" | "min" | "max" | "minMove" | "maxMove" | "manual" | "price" | "weight";

/** Something that the page can change. */
export interface FieldTitle {
  role: FieldRole;
  /** As it would be typed at the terminal, such as `pitch.max`. */
  name: string;
  /** The place of its panel or, for a weight, its part and its signal. */
  panel?: number;
  weight?: { part: string; signal: string };
  /** Why it cannot be changed. */
  locked?: string;
}

/** What never changes during a run. */
export interface Layout {
  name: string;
  sampleTime: number;
  horizon: number;
  measures: "state" | "output";
  sensorCount: number;
  safeInput: number[];
  panels: PanelTitle[];
  fields: FieldTitle[];
  /** Why the weights cannot be changed. */
  fixedWeights?: string;
}

/** A sample: its time, 1 if it was not solved and else 0, and each panel's value, reference, min and max. */
export type Row = Cell[];

/** What the controller expects, with the references and limits that it sees ahead. */
export interface Ahead {
  /** The seconds from a course's start to each of its values. */
  offsets: number[];
  /** For each panel. Its columns are in the order of a row's. */
  courses: { start: number; columns: Cell[][] }[];
}

export interface Notice {
  /** Counted from 1. */
  id: number;
  /** The time of day, in milliseconds. */
  at: number;
  text: string;
  isChange: boolean;
}

export interface RigState {
  summary: LoopSummary;
  alarms: string[];
  /** The solver's word on the last sample. */
  status?: string;
  /** Since the last sample. */
  silentSeconds: number;
  /** For each field. A set point that steers nothing has none, nor has an input that is automatic. */
  values: Cell[];
  last?: Row;
}

/** What a rig has to tell since it last did. */
export interface News extends RigState {
  rows: Row[];
  ahead?: Ahead;
  notices: Notice[];
}

export interface Frame {
  rigs: RigState[];
  /** These are of the rig that was asked for. */
  rows: Row[];
  /** What to ask for next. More rows are waiting if `isBehind`. */
  nextRow: number;
  isBehind: boolean;
  ahead?: Ahead;
  notices: Notice[];
}

export interface FieldChange {
  rig: number;
  field: number;
  /** `null` is no limit, or automatic. `true` holds an input where it is. */
  value: Cell | true;
}
