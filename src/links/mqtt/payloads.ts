// The JSON on each topic. Lengths are checked further on, as for every link.
import { z } from "zod";
import { STATUSES, type Limits } from "../../controller/types.js";
import { printable } from "../check.js";
import type { Layout } from "../layout.js";
import { Drop, type Command, type CommandStatus, type DropKind, type Measurement } from "../link.js";
import type { ReferenceMessage } from "../link.js";
import { rehearse } from "../rehearse.js";

export const MAX_PAYLOAD_BYTES = 1 << 20;
const COMMAND_STATUSES: readonly CommandStatus[] = [...STATUSES, "stopped"];

const count = z.int().nonnegative();
const vector = z.array(z.number());
/** JSON has no NaN, so `null` is a missing value. A number too large for a double parses as an infinity. */
const readings = z.array(z.union([z.number(), z.literal([null, Infinity, -Infinity])]));

// Devices may add fields of their own, such as a time stamp.
const measurementSchema = z.object({
  seq: count,
  x: readings.optional(),
  y: readings.optional(),
  d: readings.nullish(),
  u: readings.nullish(),
  session: count.nullish(),
  // The key was once free for a device's own use, so no value of it spoils a measurement.
  manual: z.unknown().optional(),
});

const commandSchema = z.object({
  seq: count,
  u: vector,
  status: z.string().optional(),
  plan: z.array(vector).optional(),
  session: count.optional(),
});

// Strict, because a misspelt key would otherwise be a setting that silently does nothing.
const parts = z.strictObject({ state: vector.optional(), output: vector.optional(), input: vector.optional() });
const ahead = z.union([parts.extend({ seq: count }), parts.extend({ step: count })], {
  error: "each entry takes either seq or step, and any of state, output and input",
});
export const referenceSchema: z.ZodType<ReferenceMessage> = parts.extend({ preview: z.array(ahead).optional() });

/** `Controller.setLimits` checks the rest, and says what is wrong in the model's names. */
export const limitsSchema = z.custom<Limits>((data) => typeof data === "object" && !!data && !Array.isArray(data), {
  error: "expected an object",
});

function parse<Data>(schema: z.ZodType<Data>, payload: Buffer, what: string, kind: DropKind): Data | Drop {
  if (payload.length > MAX_PAYLOAD_BYTES) return new Drop("oversized", `${what} of over ${MAX_PAYLOAD_BYTES} bytes`);
  let data: unknown;
  try {
    data = JSON.parse(payload.toString().replace(/^\uFEFF/, ""));
  } catch {
    return new Drop(kind, `${what} that is not JSON`);
  }
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  const { path, message } = result.error.issues[0];
  return new Drop(kind, printable(`${what}${path.length > 0 ? `, at ${z.core.toDotPath(path)}` : ""}: ${message}`));
}

function withNaN(values: (number | null)[] | null | undefined): number[] | undefined {
  return values?.map((value) => value ?? NaN);
}

export function decodeMeasurement(payload: Buffer, { key }: Layout): { measurement: Measurement } | Drop {
  const data = parse(measurementSchema, payload, "a measurement", "malformed");
  if (data instanceof Drop) return data;
  const readings = withNaN(data[key]);
  if (!readings) {
    const needs = key === "x" ? "no estimator, so it needs the states" : "an estimator, so it needs the outputs";
    return new Drop("malformed", `a measurement without "${key}": the model has ${needs}`);
  }
  const { seq, session, d, u } = data;
  const manual = data.manual === true || data.manual === 1 || undefined;
  return {
    measurement: {
      seq,
      session: session || undefined,
      readings,
      disturbances: withNaN(d),
      applied: withNaN(u),
      manual,
    },
  };
}

export function encodeMeasurement(measurement: Measurement, { key }: Layout): Buffer {
  const { seq, readings, disturbances, applied, session, manual } = measurement;
  return Buffer.from(JSON.stringify({ seq, [key]: readings, d: disturbances, u: applied, session, manual }));
}

export function decodeCommand(payload: Buffer): Command | Drop {
  const data = parse(commandSchema, payload, "a command", "malformed");
  if (data instanceof Drop) return data;
  const { seq, session, u, plan = [] } = data;
  const status = COMMAND_STATUSES.find((known) => known === data.status) ?? "unknown";
  return { seq, session: session || undefined, status, plan: [u, ...plan.slice(1)] };
}

export function encodeCommand({ seq, status, plan, session }: Command): Buffer {
  return Buffer.from(JSON.stringify({ seq, u: plan[0], status, plan, session }));
}

export function decodeReference(payload: Buffer): { reference: ReferenceMessage } | Drop {
  const reference = parse(referenceSchema, payload, "a reference", "refused");
  return reference instanceof Drop ? reference : { reference };
}

export function decodeLimits(payload: Buffer): { limits: Limits } | Drop {
  const limits = parse(limitsSchema, payload, "a change of limits", "refused");
  return limits instanceof Drop ? limits : { limits };
}

export function rehearsePayloads(layout: Layout): void {
  rehearse("mqtt", layout, (measurement, command) => {
    decodeMeasurement(encodeMeasurement(measurement, layout), layout);
    decodeCommand(encodeCommand(command));
  });
}
