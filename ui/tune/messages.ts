// What passes between the tuning page and its server.
import type { Margin } from "../../offline/review/margins.js";
import type { PanelTitle } from "../panels.js";
import type { Band, Values } from "../report/types.js";

export interface KnobTitle {
  /** Its key in the model, such as `weights.state.pitch`. */
  name: string;
  label: string;
  /** As in the file. `null` is none. */
  value: number | null;
  /** A logarithmic slider lies about `typical`. The others have a range, or take one from their value. */
  scale: { typical: number; allowsZero: boolean } | { min?: number; max?: number; step?: number };
  /** What an empty box means, if it may be empty. */
  empty?: string;
}

export interface KnobGroup<Knob = KnobTitle> {
  title: string;
  note?: string;
  isOpen: boolean;
  /** Its knobs are of a kind, so that one slider can scale them all. */
  scalesTogether?: boolean;
  knobs: Knob[];
}

/** The file as it was read. */
export interface Design {
  name: string;
  /** Where saving writes. */
  path: string;
  revision: string;
  /** Saving writes something even if no value has changed. */
  isUnsaved: boolean;
  note?: string;
  groups: KnobGroup[];
}

/** The values that differ from that revision of the file, by their knobs' names. */
export interface Changes {
  revision: string;
  values: Record<string, number | null>;
}

export interface Figures {
  /** The worst over the steps of its reference. A time of `null` is a step that did not settle. */
  steps?: { settlingSeconds: number | null; overshoot: number };
  rmsError?: number;
  /** The sum of an input's moves, and the largest. */
  effort?: { travel: number; largestMove: number };
  /** The sum of an input times its price. */
  cost?: number;
  /** How far it went beyond its limits. */
  excess: number;
}

export interface FlownPanel extends PanelTitle {
  times: number[];
  columns: [value: Values, reference: Values, min: Values, max: Values];
  figures: Figures;
}

export interface Flight {
  panels: FlownPanel[];
  seconds: number;
  unsolved: number;
  diverged: boolean;
  bands: Band[];
  /** What `compile` says. A quick flight does not know. */
  warnings?: string[];
}

export interface Stability {
  stable: boolean;
  /** Around `scenario.plant`, if there is one. */
  stableOnTruePlant?: boolean;
  margins: Margin[];
}
