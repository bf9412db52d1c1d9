// trimtab-mpc/loop: the real-time loop, a simulated device for its other end, and replay.
export { ControlLoop } from "./control-loop.js";
export type { LoopOptions, LoopSummary } from "./loop-options.js";
export { SimulatedDevice, type DeviceOptions, type DeviceSummary } from "./device.js";
export { replayLog, type ReplayOptions, type ReplaySummary } from "./replay.js";
export type { Change } from "../links/change.js";
export type { Faults } from "../links/faults.js";
export type { Command, ControllerLink, DeviceLink, Link, LinkListener, Measurement } from "../links/link.js";
export type { ReferenceMessage } from "../links/link.js";
export type { TraceRow } from "../plant/trace.js";
