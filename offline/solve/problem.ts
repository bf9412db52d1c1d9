// The problem as the user gives it:  minimise ½xᵀPx + qᵀx  subject to  l ≤ Ax ≤ u.
import { z } from "zod";
import { InputError } from "../../src/errors.js";
import { isGroup, tolerate, wasFlat } from "../../src/spelling/tolerate.js";
import { checkCount, checkMatrix, type Dimension } from "../model/shapes.js";
import { listed, quoted } from "../model/wording.js";
import { checkConvex } from "./convexity.js";
import { SparseMatrix } from "./sparse.js";

/** As in a model file, a limit this large is no limit. */
const NO_LIMIT = 1e17;
/** Beyond this, products of entries overflow. */
const LARGEST_ENTRY = 1e100;
/** The solver's matrices are dense, so set-up grows with the cube of the size. */
const MOST_VARIABLES = 4000;

/** The parts that may change between solves. `null`, an infinity, or 1e17 and beyond is no limit. */
export interface QpUpdate {
  q?: ArrayLike<number>;
  l?: ArrayLike<number | null> | null;
  u?: ArrayLike<number | null> | null;
}

/** Matrices are lists of rows. Without P the problem is a linear program. */
export interface Qp extends QpUpdate {
  P?: readonly ArrayLike<number>[] | null;
  q: ArrayLike<number>;
  A?: readonly ArrayLike<number>[] | null;
}

export interface Problem {
  P: SparseMatrix;
  q: Float64Array;
  A: SparseMatrix;
  l: Float64Array;
  u: Float64Array;
}

const entry = z.number("a finite number").min(-LARGEST_ENTRY, "above −1e100").max(LARGEST_ENTRY, "below 1e100");
const vector = z.array(entry, "a list of numbers");
const matrix = z.array(vector, "a list of rows").nullish();
const limit = z.preprocess(
  (value) => (value === Infinity || value === -Infinity ? Math.sign(value) * Number.MAX_VALUE : value),
  z.number("a number, or null for no limit").nullable(),
);
const limits = z.array(limit, "a list of limits").nullish();
const updateSchema = z.strictObject({ q: vector.optional(), l: limits, u: limits }, "an object with q, l or u");
const qpSchema = z.object({ P: matrix, q: vector, A: matrix, l: limits, u: limits }, "an object with P, q, A, l and u");

/** Other tools' names for constraints. Other extra keys are let be, but to pass over these would solve another problem. */
const FOREIGN_KEYS = [
  /^[GhbHQpaLUCd]$/,
  /^[A-Za-z]?_?([lu]b|eq|in(eq)?|min|max)_?[A-Za-z]?$/,
  /bound|limit|constraint|lower|upper/i,
];

function shown(value: unknown): string {
  if (typeof value === "string") return quoted(value);
  return typeof value === "object" && value ? (Array.isArray(value) ? "a list" : "an object") : String(value);
}

function parsed<Data>(schema: z.ZodType<Data>, data: unknown): Data {
  const result = schema.safeParse(data, { reportInput: true });
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  if (issue.code === "unrecognized_keys")
    throw new InputError(`${issue.keys[0]} cannot be updated: only q, l and u can`);
  const [key = "the problem", ...indices] = issue.path.map(String);
  const found = issue.input === undefined ? "but is missing" : `not ${shown(issue.input)}`;
  throw new InputError(`${key}${indices.map((index) => `[${index}]`).join("")} must be ${issue.message}, ${found}`);
}

function limitsOf(name: string, given: (number | null)[] | null, rows: Dimension, none: number): Float64Array {
  if (given === null) return new Float64Array(rows.size).fill(none);
  checkCount(name, given.length, "value", rows);
  return Float64Array.from(given, (value, i) => {
    if (value === null || value * Math.sign(none) >= NO_LIMIT) return none;
    if (Math.abs(value) >= NO_LIMIT)
      throw new InputError(
        `${name}[${i}] is ${Math.abs(value) === Number.MAX_VALUE ? value * 2 : value}, which nothing meets: write null for no limit`,
      );
    return value;
  });
}

const variablesOf = (size: number): Dimension => ({ size, noun: "variable", source: "q" });
const rowsOf = (size: number): Dimension => ({ size, noun: "row", source: "A" });

function withVectors(problem: Problem, { q, l, u }: z.infer<typeof updateSchema>): Problem {
  const rows = rowsOf(problem.A.rows);
  if (q) checkCount("q", q.length, "value", { ...variablesOf(problem.q.length), source: "the problem" });
  const lower = l === undefined ? problem.l : limitsOf("l", l, rows, -Infinity);
  const upper = u === undefined ? problem.u : limitsOf("u", u, rows, Infinity);
  const i = lower.findIndex((value, row) => value > upper[row]);
  if (i >= 0)
    throw new InputError(`l[${i}] (${lower[i]}) is above u[${i}] (${upper[i]}): swap them, or mend the wrong one`);
  return { ...problem, q: q ? Float64Array.from(q) : problem.q, l: lower, u: upper };
}

export function parseProblem(written: unknown): Problem {
  const data = tolerate(qpSchema, written);
  // Other tools call the matrix Q and the vector p, so those two are never a matter of case.
  const keys = [
    ...Object.keys(isGroup(data) ? data : {}),
    ...["Q", "p"].filter((key) => isGroup(written) && key in written),
  ];
  const foreign = [...new Set(keys)].filter((key) => FOREIGN_KEYS.some((pattern) => pattern.test(key)));
  if (foreign.length > 0) {
    throw new InputError(
      `${listed(foreign, "and")} would be ignored: write the cost as P and q, and every limit as l ≤ Ax ≤ u`,
    );
  }
  const { P, q, A: rowsGiven, l = null, u = null } = parsed(qpSchema, data);
  const A = q.length === 1 && wasFlat((data as Qp).A) ? rowsGiven![0].map((entry) => [entry]) : rowsGiven;
  if (q.length === 0) throw new InputError("q is empty: give one value for each variable");
  if (q.length > MOST_VARIABLES) throw new InputError(`q has ${q.length} variables, but the most is ${MOST_VARIABLES}`);
  if (A?.length && !l && !u) throw new InputError("A has no limits: give l, u or both");
  const variables = variablesOf(q.length);
  if (P) checkMatrix("P", P, variables, variables);
  if (A) checkMatrix("A", A, rowsOf(A.length), variables);
  if (P) checkConvex(P);
  const [cost, rows] = [P ?? q.map(() => []), A ?? []].map((dense) => SparseMatrix.of(dense, q.length));
  const none = new Float64Array(0);
  return withVectors({ P: cost, q: Float64Array.from(q), A: rows, l: none, u: none }, { l, u });
}

export function updatedProblem(problem: Problem, update: unknown): Problem {
  return withVectors(problem, parsed(updateSchema, tolerate(updateSchema, update)));
}
