// A page of charts as plain data. Every string in it is text, never markup.

/** `null` leaves a gap. */
export type Values = (number | null)[];

export interface Series {
  label: string;
  /** One value for each x, or one for all of them. A constant does not widen the axis unless it is near the data. */
  values: Values | number;
  /** A place in the palette, or a role. */
  colour: number | "reference" | "limit";
  dashed?: boolean;
  /** `steps` holds each value until the next x, and `marked` is a line with a dot on each value. Default `line`. */
  shape?: "line" | "steps" | "dots" | "marked";
}

export interface Axis {
  /** With its unit, as in "time (s)". */
  label: string;
  log?: boolean;
  /** A count: it starts at zero and has whole ticks. */
  count?: boolean;
}

export interface Chart {
  title: string;
  note?: string;
  x: Axis & { values: number[] };
  y: Axis;
  series: Series[];
}

export interface Table {
  columns: string[];
  rows: string[][];
}

export interface Section {
  title: string;
  text?: string;
  charts?: Chart[];
  table?: Table;
}

export interface Fact {
  label: string;
  value: string;
  detail?: string;
  alarming?: boolean;
}

/** A stretch of the x axis that is marked on every chart. */
export interface Band {
  from: number;
  to: number;
  label: string;
}

export interface Page {
  title: string;
  text?: string;
  facts?: Fact[];
  sections: Section[];
  /** Set when all charts share a time axis: they are then low, and hover and zoom together. */
  timeline?: { bands: Band[] };
}
