// trimtab-mpc/loop: the real-time loop, a simulated device for its other end, and replay.
export { ControlLoop, type LoopOptions, type LoopSummary } from "./control-loop.js";
export { SimulatedDevice, type DeviceOptions, type DeviceSummary } from "./device.js";
export { replayLog, type ReplayOptions, type ReplaySummary } from "./replay.js";
export type { Faults } from "../links/faults.js";
export type { Command, ControllerLink, DeviceLink, Link, LinkListener, Measurement } from "../links/link.js";
export type { ReferenceMessage } from "../links/link.js";
export type { TraceRow } from "../plant/trace.js";
