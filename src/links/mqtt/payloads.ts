// The JSON on each topic. Lengths are checked further on, as for every link.
import { z } from "zod";
import { STATUSES } from "../../controller/types.js";
import { parseJson } from "../../spelling/json.js";
import type { Change, ChangeKind } from "../change.js";
import { printable } from "../check.js";
import type { Layout } from "../layout.js";
import { Drop, type Command, type CommandStatus, type Measurement } from "../link.js";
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

const statusSchema = z.object({ state: z.string(), id: z.unknown().optional() });

/** What controllers tell each other. */
const peerSchema = z.object({
  type: z.enum(["ask", "here", "claim", "follow", "state", "change"]),
  id: z.string(),
  to: z.string().optional(),
  data: z.unknown().optional(),
});
export type PeerMessage = z.infer<typeof peerSchema>;

const oversized = (what: string): Drop => new Drop("oversized", `${what} of over ${MAX_PAYLOAD_BYTES} bytes`);
const textOf = (payload: Buffer): string => payload.toString().replace(/^\uFEFF/, "");

function parse<Data>(schema: z.ZodType<Data>, payload: Buffer, what: string): Data | Drop {
  if (payload.length > MAX_PAYLOAD_BYTES) return oversized(what);
  let data: unknown;
  try {
    data = JSON.parse(textOf(payload));
  } catch {
    return new Drop("malformed", `${what} that is not JSON`);
  }
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  const { path, message } = result.error.issues[0];
  return new Drop(
    "malformed",
    printable(`${what}${path.length > 0 ? `, at ${z.core.toDotPath(path)}` : ""}: ${message}`),
  );
}

function withNaN(values: (number | null)[] | null | undefined): number[] | undefined {
  return values?.map((value) => value ?? NaN);
}

export function decodeMeasurement(payload: Buffer, { key }: Layout): { measurement: Measurement } | Drop {
  const data = parse(measurementSchema, payload, "a measurement");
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
  const data = parse(commandSchema, payload, "a command");
  if (data instanceof Drop) return data;
  const { seq, session, u, plan = [] } = data;
  const status = COMMAND_STATUSES.find((known) => known === data.status) ?? "unknown";
  return { seq, session: session || undefined, status, plan: [u, ...plan.slice(1)] };
}

/** `planSteps` and `digits` shorten it, for a client with a small buffer. */
export function encodeCommand({ seq, status, plan, session }: Command, planSteps = Infinity, digits?: number): Buffer {
  const head = plan.length > planSteps ? plan.slice(0, planSteps) : plan;
  const sent = digits ? head.map((input) => input.map((value) => Number(value.toPrecision(digits)))) : head;
  return Buffer.from(JSON.stringify({ seq, u: sent[0], status, plan: sent, session }));
}

/** Only read here: the loop checks a change, as it does for every other way in. */
export function decodeChange(kind: ChangeKind, payload: Buffer): Change | Drop {
  const what = `a message on ${kind}`;
  if (payload.length > MAX_PAYLOAD_BYTES) return oversized(what);
  try {
    return { [kind]: parseJson(textOf(payload)) } as Change;
  } catch (error) {
    return new Drop("refused", printable(`${what} that is not JSON: ${(error as Error).message}`));
  }
}

export function decodeStatus(payload: Buffer): z.infer<typeof statusSchema> | Drop {
  return parse(statusSchema, payload, "a status");
}

export function decodePeerMessage(payload: Buffer): PeerMessage | Drop {
  return parse(peerSchema, payload, "a message between controllers");
}

export function rehearsePayloads(layout: Layout): void {
  rehearse("mqtt", layout, (measurement, command) => {
    decodeMeasurement(encodeMeasurement(measurement, layout), layout);
    decodeCommand(encodeCommand(command));
  });
}
