import { seal } from "../../src/controller/compiled.js";

export const LAYOUTS = [
  { form: "dense", factor: "triangular" },
  { form: "stagewise", factor: "triangular" },
  { form: "stagewise", factor: "filter" },
];

/** `compile` keeps the filter for long horizons; this tries it on short ones too, where F has a matrix for each stage. */
export function withFactor(compiled, factor) {
  const content = Object.fromEntries(
    Object.entries(compiled).filter(([key]) => !["format", "version", "checksum"].includes(key)),
  );
  return seal({ ...content, qp: { ...compiled.qp, factor: compiled.qp.optimum?.admmGains ? "triangular" : factor } });
}
