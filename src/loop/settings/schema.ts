// The shape of each change. Sizes, names and ranges depend on the model, and are checked where the change is taken.
import { z } from "zod";
import type { Limits } from "../../controller/types.js";
import { InputError } from "../../errors.js";
import { CHANGE_KINDS, type Change, type ChangeKind } from "../../links/change.js";
import { folded, isGroup, tolerate } from "../../spelling/tolerate.js";

const MAX_PREVIEW = 10_000;
/** Deeper than any change. */
const MAX_DEPTH = 8;

const count = z.int().nonnegative();
const values = z.union([z.array(z.number()), z.record(z.string(), z.number())], {
  error: "give a list of numbers, or numbers by name",
});
const time = z.iso.datetime({ offset: true, error: "give a time with its zone, as in 2031-01-31T06:00:00+01:00" });

/** Strict, because a misspelt key would otherwise be a setting that silently does nothing. */
function withPreview(parts: z.ZodRawShape): z.ZodType {
  const entry = z
    .strictObject({ ...parts, step: count.optional(), seq: count.optional(), time: time.optional() })
    .refine(({ step, seq, time }) => [step, seq, time].filter((when) => when !== undefined).length === 1, {
      error: "each entry takes either seq or step, or a time",
    });
  const preview = z.array(entry).max(MAX_PREVIEW, `it has over ${MAX_PREVIEW} entries; send them as they come due`);
  return z.strictObject({ ...parts, preview: preview.optional() });
}

const forecast = withPreview({ value: values.optional() });
/** Checked as the library's limits are, so that the messages are the same. */
const group = z.unknown().optional();

const numbers = [z.number(), z.array(z.number()), z.array(z.array(z.number()))] as const;
const matrix = z.union(numbers, { error: "give a number, a list of numbers or a list of rows" }).optional();
const terminal = z.union([z.enum(["stage", "lqr"]), ...numbers], { error: "give stage, lqr or a weight" }).optional();
const stage = z.strictObject({ A: matrix, B: matrix, E: matrix, offset: z.array(z.number()).optional() });

const SCHEMAS: Record<ChangeKind, z.ZodType> = {
  reference: withPreview({ state: values.optional(), output: values.optional(), input: values.optional() }),
  limits: withPreview({ inputs: group, states: group, outputs: group, constraints: group }),
  disturbances: forecast,
  prices: forecast,
  weights: z.strictObject({ state: matrix, output: matrix, input: matrix, move: matrix, terminal }),
  plant: stage.extend({ C: matrix }),
  plantAhead: z.array(stage),
  manual: z.record(z.string(), z.union([z.number(), z.boolean(), z.null()], { error: "give a value, true or false" })),
  stop: z.literal(true, { error: "give true" }),
};

const bound = z.number().optional();
const limit = z.object({ name: z.string().optional(), min: bound, max: bound, minMove: bound, maxMove: bound });
const [listed, named] = [z.array(limit), z.record(z.string(), limit)];

/** Each group keeps its form: a lone object is by name, and never a list of one that would limit the first signal. */
export function respellLimits(limits: Limits): Limits {
  const groups = Object.entries(limits).map(([key, given]) => [
    key,
    tolerate(Array.isArray(given) ? listed : named, given),
  ]);
  return Object.fromEntries(groups) as Limits;
}

/** A copy that a log gives back unchanged: typed arrays become lists, and −0 becomes 0. */
function plainCopy(data: unknown, depth = 0): unknown {
  if (typeof data === "number") return data + 0;
  if (typeof data !== "object" || data === null) return data;
  if (depth > MAX_DEPTH) throw new InputError("the change is nested too deeply");
  const copy = (part: unknown): unknown => plainCopy(part, depth + 1);
  if (Symbol.iterator in data || ("length" in data && 0 in data)) return Array.from(data as unknown[], copy);
  const entries = Object.entries(data).filter(([, part]) => part !== undefined);
  return Object.fromEntries(entries.map(([key, part]) => [key, copy(part)]));
}

/** Of a union's complaints, the one from the form that the data came closest to. */
function deepest(issue: z.core.$ZodIssue): Pick<z.core.$ZodIssue, "path" | "message"> {
  const inner = issue.code === "invalid_union" ? issue.errors.flat().find(({ path }) => path.length > 0) : undefined;
  return inner ? { path: [...issue.path, ...inner.path], message: inner.message } : issue;
}

/** A bare list, or a number, is the argument of the library's call: of `setPrices`, or of `schedulePrices`. */
function asForecast(data: unknown): unknown {
  if (isGroup(data)) return data;
  return Array.isArray(data) && data.every(isGroup) ? { preview: data } : { value: data };
}

export function parseChange(given: unknown): Change {
  const data = plainCopy(given);
  const keys = isGroup(data) ? Object.keys(data) : [];
  const kind = CHANGE_KINDS.find((known) => folded(known) === folded(keys[0] ?? ""));
  if (!kind || keys.length > 1) {
    const found = keys.length > 0 ? `, not ${keys.join(" and ")}` : "";
    throw new InputError(`a change is an object with one of ${CHANGE_KINDS.join(", ")}${found}`);
  }
  const schema = SCHEMAS[kind];
  const message = (data as Record<string, unknown>)[keys[0]];
  const result = schema.safeParse(tolerate(schema, schema === forecast ? asForecast(message) : message));
  if (result.success) return { [kind]: result.data } as Change;
  const issue = deepest(result.error.issues[0]);
  throw new InputError(`${z.core.toDotPath([kind, ...issue.path])}: ${issue.message}`);
}
