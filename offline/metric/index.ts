export { selectAffineMetric, selectMetric, selectPseudoMetric, type SelectedMetric } from "./forms.js";
export type { MetricOptions } from "./optimise.js";
