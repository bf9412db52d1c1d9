export type { CompiledController } from "./controller/compiled.js";
export { Controller } from "./controller/controller.js";
export type { ModelDescription } from "./controller/description.js";
export type { SavedState } from "./controller/saved.js";
export type {
  ControllerOptions,
  Limits,
  Manual,
  Prediction,
  Reference,
  ScheduledLimits,
  ScheduledReference,
  ScheduledValue,
  SensorFault,
  Start,
  Status,
  StepResult,
} from "./controller/types.js";
export type { PlantChange, StagePlant, WeightsChange } from "./solver/adjustable/changes.js";
export { InputError } from "./errors.js";
export { SimulatedPlant } from "./plant/plant.js";
export { simulate } from "./plant/simulate.js";
export type { Trace, TraceRow } from "./plant/trace.js";
