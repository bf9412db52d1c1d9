// A log is JSON Lines: a header, then one record for each thing that reached the controller, in order.
import { z } from "zod";
import type { Change } from "../links/change.js";

export const LOG_FORMAT = "trimtab-log";
export const LOG_VERSION = 1;

/** Far above any link's, so that a damaged log cannot keep a replay busy. */
const MAX_HELD_SAMPLES = 1000;

const vector = z.array(z.number());
const withGaps = z.array(z.union([z.number(), z.null().transform(() => NaN)]));
const count = z.int().nonnegative();

export const headerSchema = z.object({
  format: z.literal(LOG_FORMAT),
  version: z.literal(LOG_VERSION),
  started: z.string(),
  link: z.string(),
  scenario: z.boolean(),
  options: z.object({
    polish: z.boolean().optional(),
    warmStart: z.boolean().optional(),
    tolerance: z.number().optional(),
    maxIterations: z.number().optional(),
    timeLimit: z.number().optional(),
    kernel: z.enum(["simd", "plain"]).optional(),
  }),
  /** The whole compiled controller, so that a log needs no other file. */
  controller: z.unknown(),
});

const time = z.number();

/** The records other than changes, which are checked as they are taken. */
export const recordSchema = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("sample"),
    time,
    seq: count,
    start: z.boolean().optional(),
    playout: z.object({ planSteps: z.int().positive(), heldSamples: count.max(MAX_HELD_SAMPLES) }).optional(),
    readings: withGaps,
    disturbances: withGaps.optional(),
    applied: vector.optional(),
    unrounded: vector.optional(),
    manual: z.boolean().optional(),
    clock: z.number().optional(),
    u: vector,
    status: z.string(),
    iterations: count,
    solveMicroseconds: z.number(),
  }),
  z.object({ type: z.literal("followed"), time, u: vector }),
  z.object({ type: z.literal("state"), time, state: z.unknown() }),
  z.object({ type: z.literal("notice"), time, text: z.string() }),
  z.object({ type: z.literal("end"), time, summary: z.unknown() }),
]);

export type LogHeader = z.infer<typeof headerSchema>;
export type RunRecord = z.infer<typeof recordSchema>;
export type LogRecord = RunRecord | { type: "change"; change: Change };
