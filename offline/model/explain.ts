// Turns what zod found into one line that names the key and the mend.
import type { z } from "zod";
import { folded } from "../../src/spelling/tolerate.js";
import { modelJsonSchema } from "./schema.js";
import { likelyMeant, listed, quoted } from "./wording.js";

type Issue = z.core.$ZodIssue;
type Path = readonly PropertyKey[];
type SchemaNode = z.core.JSONSchema.BaseSchema;

/** What other tools and textbooks call our keys. */
const SYNONYMS: Record<string, string> = {
  Q: "state",
  W: "output",
  R: "input",
  S: "move",
  P: "terminal",
  N: "horizon",
  predictionHorizon: "horizon",
  Ts: "sampleTime",
  dt: "sampleTime",
  x0: "initialState",
  u0: "initialInput",
  lower: "min",
  upper: "max",
  minRate: "minMove",
  maxRate: "maxMove",
};

const KINDS: Record<string, string> = {
  number: "a number",
  int: "a whole number",
  string: "text",
  boolean: "true or false",
  array: "a list",
  object: "a group of keys",
};

export function explainIssues(issues: readonly Issue[], data: unknown): string {
  // A misspelt key is also a missing one, and the spelling is the better clue.
  const misspelt = issues.find(({ code }) => code === "unrecognized_keys");
  // A huge number breaks zod's own bound on integers first, and ours after it.
  const issue = misspelt ?? issues.findLast(({ path }) => String(path) === String(issues[0].path)) ?? issues[0];
  return explain(issue, issue.path, data);
}

function explain(issue: Issue, path: Path, data: unknown): string {
  const value = path.reduce((parent, key) => (parent as Record<PropertyKey, unknown> | undefined)?.[key], data);
  const place = placeOf(path);
  if (issue.code === "unrecognized_keys") return explainUnknownKey(issue.keys[0], path, value as object);
  if ((value === undefined || value === null) && typeof path.at(-1) === "string") return explainMissing(path);
  if (issue.code === "invalid_union") {
    const inner = closestAlternative(issue.errors);
    if (inner) return explain(inner, [...path, ...inner.path], data);
  }
  if (issue.code === "too_big") return `${place} is too large: the most that Trimtab takes is ${issue.maximum}`;
  if (issue.code === "too_small") {
    if (Array.isArray(value)) return `${place} is empty: give it at least one row`;
    const mend = path.at(-1) === "soft" ? "; leave it out for a hard limit" : "";
    return `${place} must be ${issue.inclusive ? "at least" : "above"} ${issue.minimum}, not ${shown(value)}${mend}`;
  }
  const wanted = expectations(issue);
  if (typeof value === "number" && !Number.isFinite(value)) return `${place} must be a finite number, not ${value}`;
  return `${place} must be ${listed(wanted, "or")}, not ${shown(value)}${hint(wanted, value, path)}`;
}

/** Of a union's alternatives, the complaint of the one that the value followed furthest; none if it fits no kind. */
function closestAlternative(alternatives: Issue[][]): Issue | undefined {
  const isWrongKind = ({ code, path }: Issue): boolean =>
    path.length === 0 && (code === "invalid_type" || code === "invalid_value");
  const depth = (issues: Issue[]): number => Math.max(...issues.slice(0, 100).map(({ path }) => path.length));
  const plausible = alternatives.filter((issues) => !issues.some(isWrongKind));
  return plausible.sort((a, b) => depth(b) - depth(a) || a.length - b.length)[0]?.[0];
}

function expectations(issue: Issue): string[] {
  if (issue.code === "invalid_union") return [...new Set(issue.errors.flatMap(([first]) => expectations(first)))];
  if (issue.code === "invalid_value") return issue.values.map((value) => quoted(String(value)));
  return issue.code === "invalid_type" ? [KINDS[issue.expected] ?? issue.expected] : [];
}

function hint(wanted: string[], value: unknown, path: Path): string {
  if (path.length === 0) return ": it needs sampleTime, horizon, plant and weights";
  if (wanted.includes(KINDS.number) && typeof value === "string") {
    const [, whole, part] = /^\s*([+-]?\d+),(\d+)\s*$/.exec(value) ?? [];
    if (part)
      return `: that can be read in two ways, so write ${whole}.${part} or ${part.length === 3 ? whole + part : `[${whole}, ${part}]`}`;
    if (/\d/.test(value)) return ": write numbers like -1234.5 or 1e-3, with no unit, and commas between them";
  }
  if (wanted.includes(KINDS.array) && path.includes("plant")) {
    return ": write a matrix as a list of rows, such as [[1, 0]] for one row or [[0], [1]] for one column";
  }
  return "";
}

function explainUnknownKey(key: string, path: Path, group: object): string {
  const known = Object.keys(schemaAt(path)?.properties ?? {}).filter((name) => name !== "$schema");
  const problem = `${placeOf([...path, /^[\w$]{1,40}$/.test(key) ? key : quoted(key)])} is not a known key`;
  const twin = known.find((name) => folded(name) === folded(key) && name in group);
  if (twin) return `${placeOf([...path, twin])} is given twice, also as ${quoted(key)}: remove one`;
  if (key.startsWith("soft") && path[0] === "inputs")
    return `${problem}: limits on inputs are always hard, so remove it`;
  const meant = known.includes(SYNONYMS[key]) ? SYNONYMS[key] : likelyMeant(key, known);
  return meant ? `${problem}: did you mean "${meant}"?` : `${problem}: the keys here are ${listed(known, "and")}`;
}

export function explainMissing(path: Path): string {
  const node = schemaAt(path);
  const choices = node?.enum?.map((choice) => quoted(String(choice)));
  const mend = choices ? `set it to ${listed(choices, "or")}` : `add it. ${node?.description ?? ""}`;
  return `${placeOf(path)} is missing: ${mend.replace(/[. ]+$/, "")}`;
}

function schemaAt(path: Path): SchemaNode | undefined {
  const child = (node: SchemaNode | undefined, key: PropertyKey): SchemaNode | undefined => {
    const within = (option?: SchemaNode): unknown =>
      typeof key === "number" ? option?.items : (option?.properties?.[String(key)] ?? option?.additionalProperties);
    return [node, ...(node?.anyOf ?? [])].map(within).find(Boolean) as SchemaNode | undefined;
  };
  const found = path.reduce(child, modelJsonSchema());
  return [found, ...(found?.anyOf ?? [])].find((option) => option?.properties) ?? found;
}

function placeOf(path: Path): string {
  const parts = path.map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`));
  return parts.join("").slice(1) || "the model";
}

function shown(value: unknown): string {
  if (typeof value === "string") return quoted(value);
  if (value === null || value === undefined) return "empty";
  if (typeof value === "object") return Array.isArray(value) ? KINDS.array : KINDS.object;
  return String(value);
}
