/** Something to mend, or with `isNote` only to know. */
export interface Finding {
  topic:
    | "stability"
    | "damping"
    | "margins"
    | "noise"
    | "offset"
    | "horizon"
    | "sampleTime"
    | "limits"
    | "references"
    | "robustness"
    | "work";
  /** The key of the model file to change first. */
  key: string;
  message: string;
  isNote?: boolean;
}

export const shown = (value: number, digits = 3): string => String(Number(value.toPrecision(digits)));

export const withUnit = (value: number, unit: string): string => `${shown(value, 4)} ${unit}`.trimEnd();

export const named = ({ name }: { name: string }): string => JSON.stringify(name);
