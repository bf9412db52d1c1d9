import { seal } from "../../src/controller/compiled.js";

export const LAYOUTS = [
  { form: "dense", factor: "triangular" },
  { form: "stagewise", factor: "triangular" },
  { form: "stagewise", factor: "filter" },
];

/** `compile` keeps the filter for long horizons; this tries it on short ones too. */
export function withFactor({ model, tuning, layout, estimator, targets, rowChannel, qp }, factor) {
  return seal({ model, tuning, layout, estimator, targets, rowChannel, qp: { ...qp, factor } });
}
